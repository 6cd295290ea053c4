package dev.understudy.cli;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Response;
import dev.understudy.server.Server;
import dev.understudy.testing.TestTls;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StubCommandsTest {
  @TempDir Path folder;

  private Path stub(String method) throws IOException {
    Path mappings = Files.createDirectories(folder.resolve("mappings"));
    Files.writeString(
        mappings.resolve("a.json"), "{'request': {'method': '" + method + "', 'url': '/a'}}");
    return mappings;
  }

  @Test
  void checkReachesAServiceWithAPrivateCertificateOnlyIfToldToTrustIt() throws Exception {
    stub("GET");
    Path certificate =
        Files.write(
            folder.resolve("service.der"),
            TestTls.localhost().keyStore().getCertificate("test").getEncoded());
    try (Server service =
        Server.builder()
            .tls(TestTls.localhost().context())
            .start(request -> completedFuture(Response.of(200)))) {
      assertThat(Cli.run(1, "check", folder, "--target", service.url())).contains("1 failed");
      assertThat(Cli.run(0, "check", folder, "--target", service.url(), "--target-ca", certificate))
          .contains("1 in agreement");
    }
  }

  @Test
  void checkGoesThroughAnUpstreamProxyAndShowsAClientCertificate() throws Exception {
    stub("GET");
    TestTls tls = TestTls.localhost();
    Path ca =
        Files.write(folder.resolve("ca.der"), tls.keyStore().getCertificate("test").getEncoded());
    try (Server service =
            Server.builder()
                .tls(tls.context())
                .requireClientCertificate(true)
                .start(request -> completedFuture(Response.of(200)));
        Cli gateway = Cli.server("proxy", "--forward", "--allow", "127.0.0.1:" + service.port())) {
      assertThat(
              Cli.run(
                  0,
                  "check",
                  folder,
                  "--target",
                  service.url(),
                  "--target-ca",
                  ca,
                  "--upstream-proxy",
                  gateway.url(),
                  "--client-cert",
                  tls.file(),
                  "--client-cert-password",
                  TestTls.PASSWORD))
          .contains("1 in agreement");
      assertThat(gateway.await("CONNECT")).contains("200 tunnel");
    }
  }

  @Test
  void aCheckThatTriedNothingFailsAndNamesTheFlag() throws Exception {
    stub("POST");
    try (Server service = Server.start(request -> completedFuture(Response.of(200)))) {
      assertThat(Cli.run(1, "check", folder, "--target", service.url()))
          .contains("--all-methods", "No stub could be tried");
    }
  }

  @Test
  void servingTheMappingsFolderItselfGetsAHint() throws Exception {
    try (Cli cli = Cli.server("serve", stub("GET"))) {
      assertThat(cli.await("you may have meant")).contains("the folder above");
    }
  }
}
