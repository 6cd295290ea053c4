package dev.understudy.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Request;
import dev.understudy.server.Server;
import dev.understudy.testing.Tools;
import dev.understudy.transport.tls.KeyMaterial;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.KeyStore;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CertificateAuthorityTest {
  @TempDir Path folder;

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void theKeyIsItsOwnersAloneOrIsRefused() throws IOException {
    CertificateAuthority authority = CertificateAuthority.in(folder);
    Path key = folder.resolve("ca-key.pem");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(key)))
        .isEqualTo("rw-------");
    assertThat(authority.certificateFile()).content().doesNotContain("PRIVATE");
    Files.setPosixFilePermissions(key, PosixFilePermissions.fromString("rw-r-----"));
    assertThatThrownBy(() -> CertificateAuthority.in(folder)).hasMessageContaining("chmod 600");
  }

  @Test
  void thoseWhoStartAtOnceShareOneAuthority() throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(6);
    try {
      Callable<CertificateAuthority> start = () -> CertificateAuthority.in(folder.resolve("new"));
      for (Future<CertificateAuthority> started :
          threads.invokeAll(Collections.nCopies(6, start))) {
        assertThat(
                trusts(
                    started.get().clientContext(), CertificateAuthority.in(folder.resolve("new"))))
            .isTrue();
      }
    } finally {
      threads.shutdown();
    }
    assertThat(folder.resolve("new").toFile().list())
        .containsExactlyInAnyOrder("ca-key.pem", "ca.pem", "truststore.p12");
    assertThat(
            trusts(
                CertificateAuthority.in(folder.resolve("other")).clientContext(),
                CertificateAuthority.in(folder.resolve("new"))))
        .isFalse();
  }

  /** Its key was made for this test, and its certificate lasts until December 2036. */
  @Test
  @DisabledOnOs(OS.WINDOWS)
  void anAuthorityWrittenByTheFirstReleaseStillSignsForThoseWhoTrustIt() throws Exception {
    Path saved = Path.of("src/test/resources/authority-1.0.0");
    for (String name : List.of("ca-key.pem", "ca.pem", "truststore.p12")) {
      Files.copy(saved.resolve(name), folder.resolve(name));
    }
    Files.setPosixFilePermissions(
        folder.resolve("ca-key.pem"), PosixFilePermissions.fromString("rw-------"));
    CertificateAuthority authority = CertificateAuthority.in(folder);

    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(
        KeyStore.getInstance(saved.resolve("truststore.p12").toFile(), "changeit".toCharArray()));
    SSLContext client = SSLContext.getInstance("TLS");
    client.init(null, trust.getTrustManagers(), null);
    assertThat(trusts(client, authority)).isTrue();
    assertThat(authority.certificateFile()).hasSameBinaryContentAs(saved.resolve("ca.pem"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"pkcs8 -topk8 -v2 sm4", "pkey -traditional -sm4-cfb"})
  void aKeyUnderSm4OpensWhereBouncyCastleIsPresent(String command) throws Exception {
    Path plain = Path.of("src/test/resources/authority-1.0.0/ca-key.pem");
    Path sealed = folder.resolve("sealed.pem");
    String script = "\"$0\" " + command + " -passout pass:sesame -in \"$1\" -out \"$2\"";
    Tools.run(
        "sh",
        "-c",
        script,
        Tools.require("openssl").toString(),
        plain.toString(),
        sealed.toString());
    String pem = Files.readString(sealed) + Files.readString(plain.resolveSibling("ca.pem"));
    assertThat(KeyMaterial.text(pem, "sesame").keys()).hasSize(1);
  }

  private static boolean trusts(SSLContext client, CertificateAuthority authority) {
    try (Server server =
            Server.builder().tls(authority.contextFor("127.0.0.1").join()).start(Rig.named("ok"));
        Forwarder forwarder = Forwarder.builder().tls(client).build()) {
      return Rig.call(forwarder.to(server.url()), Request.get("/")).isSuccess();
    }
  }

  @Test
  void theFilesToTrustFollowTheKey() throws Exception {
    String first = Files.readString(CertificateAuthority.in(folder).certificateFile());
    Files.delete(folder.resolve("ca.pem"));
    assertThat(CertificateAuthority.in(folder).certificateFile()).hasContent(first);
    Files.delete(folder.resolve("ca-key.pem"));
    CertificateAuthority second = CertificateAuthority.in(folder);
    assertThat(second.certificateFile()).content().isNotEqualTo(first);
    KeyStore store =
        KeyStore.getInstance(second.trustStoreFile().toFile(), "changeit".toCharArray());
    assertThat(
            store.getCertificateAlias(
                KeyMaterial.file(second.certificateFile(), null).certificates().get(0)))
        .isNotNull();
  }

  @Test
  void aDamagedKeyIsReportedAndLeftAlone() throws IOException {
    CertificateAuthority.in(folder);
    Path key = Files.writeString(folder.resolve("ca-key.pem"), "damaged");
    assertThatThrownBy(() -> CertificateAuthority.in(folder))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(key.toString());
    assertThat(key).hasContent("damaged");
  }

  @Test
  void onlyTheHostsUsedLastKeepTheirCertificates() {
    CertificateAuthority authority = CertificateAuthority.in(folder);
    SSLContext idle = authority.contextFor("idle.test").join();
    SSLContext busy = authority.contextFor("busy.test").join();
    for (int i = 0; i < 1000; i++) {
      authority.contextFor(i + ".test").join();
      assertThat(authority.contextFor("busy.test").join()).isSameAs(busy);
    }
    assertThat(authority.contextFor("idle.test").join()).isNotSameAs(idle);
  }

  /** Runs in a JVM of its own, since a test cannot change its own environment. */
  static final class ForUser {
    public static void main(String[] arguments) {
      System.out.println(CertificateAuthority.forUser().certificateFile());
    }
  }

  @Test
  void theUsersAuthorityIsUnderHome() throws Exception {
    ProcessBuilder command =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Duser.home=" + folder.resolve("fallback"),
            "-cp",
            System.getProperty("java.class.path"),
            ForUser.class.getName());
    command.environment().put("HOME", folder.toString());
    Process process = command.redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    assertThat(output)
        .contains(
            CertificateAuthority.in(folder.resolve(".understudy/ca")).certificateFile().toString());
  }
}
