package dev.understudy.server;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.testing.Tools;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SelfSignedTest {
  @Test
  void curlAcceptsTheCertificateOnceItTrustsIt(@TempDir Path dir) throws Exception {
    SelfSigned identity = SelfSigned.localhost();
    Path pem = Files.writeString(dir.resolve("localhost.pem"), identity.pem());
    try (Server server =
        Server.builder()
            .tls(identity.context())
            .start(request -> completedFuture(Response.ok(Body.text(request.url().scheme()))))) {
      for (String url : List.of(server.url(), "https://localhost:" + server.port())) {
        assertThat(
                Tools.run(
                    Tools.require("curl").toString(),
                    "-sS",
                    "--noproxy",
                    "*",
                    "--cacert",
                    pem.toString(),
                    url))
            .isEqualTo("https");
      }
    }
  }

  @Test
  void namesHostsAndAddresses() throws Exception {
    var certificate = SelfSigned.forHosts("bücher.test", "10.0.0.1", "::1").certificate();
    certificate.checkValidity();
    certificate.verify(certificate.getPublicKey());
    assertThat(certificate.getSubjectAlternativeNames())
        .containsExactly(
            List.of(2, "xn--bcher-kva.test"),
            List.of(7, "10.0.0.1"),
            List.of(7, "0:0:0:0:0:0:0:1"));
  }

  @Test
  void aServerThatWasMeantToBeSecureNeverStartsPlain() {
    Router none = Router.builder().build();
    assertThatThrownBy(() -> Server.builder().requireClientCertificate(true).start(none).close())
        .hasMessageContaining("only over HTTPS");
    assertThatThrownBy(() -> Server.builder().tls(null)).isInstanceOf(NullPointerException.class);
  }
}
