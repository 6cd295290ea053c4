package dev.understudy.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.server.Server;
import dev.understudy.testing.TestTls;
import dev.understudy.testing.Tools;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TargetTlsTest {
  @RegisterExtension final Rig rig = new Rig();
  @TempDir Path folder;
  private final TestTls tls = TestTls.localhost();
  private Path certificate;

  @BeforeEach
  void writeCertificate() throws Exception {
    certificate =
        Files.writeString(
            folder.resolve("ca.pem"),
            pem("CERTIFICATE", tls.keyStore().getCertificate("test").getEncoded()));
  }

  private static String pem(String label, byte[] der) {
    return "-----BEGIN "
        + label
        + "-----\r\n"
        + Base64.getMimeEncoder().encodeToString(der)
        + "\r\n-----END "
        + label
        + "-----\r\n";
  }

  private Path keyFile() throws Exception {
    return Files.writeString(
        folder.resolve("key.pem"),
        pem(
            "PRIVATE KEY",
            tls.keyStore().getKey("test", TestTls.PASSWORD.toCharArray()).getEncoded()));
  }

  private Response call(Forwarder.Builder builder, Server target) {
    return Rig.call(rig.own(builder.build()).to(target.url()), Request.get("http://proxy.test/"));
  }

  private Server strictTarget() {
    return rig.own(
        Server.builder()
            .tls(tls.context())
            .requireClientCertificate(true)
            .start(Rig.named("secure")));
  }

  @Test
  void theTargetsCertificateIsVerified() {
    Response response = call(Forwarder.builder(), rig.serveTls(Rig.named("secure")));
    assertThat(response.status()).isEqualTo(502);
    assertThat(response.body().text()).contains("TLS failed", "issuer is not trusted");
  }

  @Test
  void aCustomAuthorityIsTrustedHoweverItsFileWasSaved() throws Exception {
    Server target = rig.serveTls(Rig.named("secure"));
    Path wide =
        Files.writeString(
            folder.resolve("wide.pem"), Files.readString(certificate), StandardCharsets.UTF_16);
    Path der =
        Files.write(folder.resolve("ca.der"), tls.keyStore().getCertificate("test").getEncoded());
    for (Path file : List.of(certificate, wide, der)) {
      assertThat(call(Forwarder.builder().trust(file), target).body().text()).isEqualTo("secure /");
    }
  }

  @Test
  void aTrustedCertificateForAnotherHostIsRefused() throws Exception {
    TestTls other = TestTls.forNames("dns:other.test");
    Path der =
        Files.write(folder.resolve("ca.der"), other.keyStore().getCertificate("test").getEncoded());
    assertThat(
            call(
                    Forwarder.builder().trust(der),
                    rig.own(Server.builder().tls(other.context()).start(Rig.named("other"))))
                .status())
        .isEqualTo(502);
  }

  @Test
  void aClientCertificateComesFromAKeyStoreOrFromPemFiles() throws Exception {
    Server target = strictTarget();
    Path both =
        Files.writeString(
            folder.resolve("both.pem"),
            Files.readString(keyFile()) + Files.readString(certificate));
    assertThat(call(Forwarder.builder().trust(certificate), target).status()).isEqualTo(502);
    for (Forwarder.Builder builder :
        List.of(
            Forwarder.builder().clientCertificate(tls.file(), TestTls.PASSWORD),
            Forwarder.builder().clientCertificate(both, ""),
            Forwarder.builder().clientCertificate(certificate, keyFile(), ""))) {
      assertThat(call(builder.trust(certificate), target).status()).isEqualTo(200);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"pkcs8 -topk8", "pkey -traditional -aes128"})
  void keysThatOpensslEncryptedAreOpened(String command) throws Exception {
    Path sealed = folder.resolve("sealed.pem");
    Tools.run(
        Stream.of(
                List.of(Tools.require("openssl").toString()),
                List.of(command.split(" ")),
                List.of(
                    "-in",
                    keyFile().toString(),
                    "-out",
                    sealed.toString(),
                    "-passout",
                    "pass:sesame"))
            .flatMap(List::stream)
            .toArray(String[]::new));
    assertThat(
            call(
                    Forwarder.builder()
                        .trust(certificate)
                        .clientCertificate(certificate, sealed, "sesame"),
                    strictTarget())
                .status())
        .isEqualTo(200);
    assertThatThrownBy(() -> Forwarder.builder().clientCertificate(certificate, sealed, "wrong"))
        .hasMessageContaining("password");
  }

  @Test
  void aFileThatCannotBeUsedIsNamedWithTheReason() {
    assertThatThrownBy(() -> Forwarder.builder().trust(folder.resolve("none.pem")))
        .hasMessageContainingAll("none.pem", "no such file");
    assertThatThrownBy(() -> Forwarder.builder().trust(keyFile()))
        .hasMessageContainingAll("key.pem", "no certificate");
    assertThatThrownBy(() -> Forwarder.builder().clientCertificate(certificate, ""))
        .hasMessageContainingAll("ca.pem", "no private key");
    assertThatThrownBy(() -> Forwarder.builder().clientCertificate(tls.file(), "wrong"))
        .hasMessageContaining("password");
    assertThatThrownBy(() -> Forwarder.builder().tls(tls.context()).trust(certificate).build())
        .hasMessageContaining("not both");
  }
}
