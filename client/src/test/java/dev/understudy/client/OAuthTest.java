package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.failureOf;
import static dev.understudy.client.Outcomes.textOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs against Authlib, behind a small server in Python that answers with the token's number. */
class OAuthTest {
  @TempDir static Path folder;
  private static PythonPeer server;
  private static String url;

  private final Client client = Client.builder().baseUrl(url).build();
  private final ClientCredentials shop = ClientCredentials.of(url + "/token", "shop", "s3cret");

  @BeforeAll
  static void start() throws Exception {
    server =
        PythonPeer.start("/oauth_server.py", "python3-authlib or python3-flask", folder, Map.of());
    url = server.url();
  }

  @AfterAll
  static void stop() throws Exception {
    if (server != null) {
      server.stop();
    }
  }

  @AfterEach
  void close() {
    client.close();
  }

  private Call orders(ClientCredentials credentials) {
    return client.url("/orders").auth(Auth.oauth2(credentials));
  }

  @Test
  void aTokenServesUntilItIsRevoked() {
    Auth auth = Auth.oauth2(shop.withScopes("stock", "orders"));
    Call orders = client.url("/orders").auth(auth);
    int first = Integer.parseInt(textOf(orders.get()));
    assertThat(textOf(orders.get())).isEqualTo("" + first);
    await(client.url("/revoke").auth(auth).post(Body.empty()));
    assertThat(textOf(orders.get())).isEqualTo("" + (first + 1));
  }

  /** Authlib 1.2 does not decode Basic credentials, so only the body can carry these. */
  @Test
  void anySecretMayGoInTheBodyAndTheScopeCounts() {
    ClientCredentials odd = ClientCredentials.of(url + "/token", "my shop", "s3/c+r=t:é");
    assertThat(await(orders(odd.withSecretInBody().withScopes("orders")).get()).status())
        .isEqualTo(200);
    assertThat(await(orders(shop.withScopes("stock")).get()).status()).isEqualTo(403);
  }

  @Test
  void aCallThatLeavesAnswersCompressedStillGetsItsToken() {
    assertThat(await(orders(shop.withScopes("orders")).decompress(false).get()).status())
        .isEqualTo(200);
  }

  @Test
  void aWrongSecretIsExplained() {
    assertThat(failureOf(orders(ClientCredentials.of(url + "/token", "shop", "hush")).get()))
        .isInstanceOf(AuthenticationException.class)
        .hasMessageContaining("invalid_client")
        .hasMessageNotContaining("hush");
  }

  @Test
  void aTokenHasALifetimeOnlyIfGivenOne() {
    assertThat(AccessToken.of("t", Duration.ofMinutes(5)).lifetime())
        .contains(Duration.ofMinutes(5));
    assertThat(AccessToken.of("t").lifetime()).isEmpty();
  }
}
