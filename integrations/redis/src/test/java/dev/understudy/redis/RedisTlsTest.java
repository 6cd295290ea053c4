package dev.understudy.redis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.client.Client;
import dev.understudy.stubs.Stubs;
import dev.understudy.testing.TestTls;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RedisTlsTest {
  @TempDir Path folder;

  private static ReplicaProcess trusting(TestTls tls, RedisProcess redis) throws IOException {
    return new ReplicaProcess(
        redis.url(),
        "-Djavax.net.ssl.trustStore=" + tls.file(),
        "-Djavax.net.ssl.trustStorePassword=" + TestTls.PASSWORD);
  }

  @Test
  void aReplicaWorksOverTlsOnlyIfItsJvmTrustsTheCertificate() throws Exception {
    TestTls tls = TestTls.localhost();
    try (RedisProcess redis = new RedisProcess(folder, tls);
        ReplicaProcess replica = trusting(tls, redis);
        Client client = Client.create()) {
      client.url(replica.url + "/seen").get().join();
      assertThat(client.url(replica.url + "/__admin/requests").get().join().body().text())
          .contains("/seen");
      assertThatThrownBy(() -> Stubs.builder().redis(redis.url()).build())
          .hasMessageContaining("unable to find valid certification path");
    }
  }

  @Test
  void aTrustedCertificateForAnotherNameIsRefused() throws Exception {
    TestTls tls = TestTls.forNames("dns:other.test");
    try (RedisProcess redis = new RedisProcess(folder, tls)) {
      assertThatThrownBy(() -> trusting(tls, redis).close())
          .hasMessageContaining("No subject alternative names matching IP address 127.0.0.1");
    }
  }
}
