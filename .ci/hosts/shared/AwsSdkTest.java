package shop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.junit.WithStubs;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import java.net.URI;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import software.amazon.awssdk.auth.credentials.AnonymousCredentialsProvider;
import software.amazon.awssdk.awscore.defaultsmode.DefaultsMode;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.dynamodb.DynamoDbAsyncClient;

@Timeout(120)
@WithStubs
class AwsSdkTest {
  @Test
  void theSdksOwnNettyCallsTheStub(Stubs stubs, StubServer server) {
    stubs.on(Match.post("/")).reply(200, Body.json(Map.of("TableNames", List.of("parcels"))));
    // Everything is given, so that the SDK looks nothing up.
    try (DynamoDbAsyncClient tables =
        DynamoDbAsyncClient.builder()
            .defaultsMode(DefaultsMode.STANDARD)
            .credentialsProvider(AnonymousCredentialsProvider.create())
            .region(Region.US_EAST_2)
            .endpointOverride(URI.create(server.url()))
            .build()) {
      assertThat(tables.listTables().join().tableNames()).containsExactly("parcels");
    }
  }
}
