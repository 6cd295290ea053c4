package dev.understudy.cli;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.server.Server;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import dev.understudy.testing.TestTls;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CommandsTest {
  static final Path EXAMPLE = Path.of(System.getProperty("project.root"), "examples", "stubs");

  private final Client client = Client.create();
  @TempDir Path folder;

  @AfterEach
  void closeClient() {
    client.close();
  }

  private Response get(String url) {
    return client.url(url).get().join();
  }

  private void stub(String name, String url, String response) throws IOException {
    Files.writeString(
        Files.createDirectories(folder.resolve("mappings")).resolve(name),
        "{'request': {'method': 'GET', 'url': '" + url + "'}, 'response': " + response + "}");
  }

  @Test
  void whatTheExampleSuggestsWorksAsPrinted() throws Exception {
    Tools.require("curl");
    try (Cli cli = Cli.server("serve", EXAMPLE)) {
      cli.await("Then edit");
      List<String> answers = new ArrayList<>();
      for (String command :
          cli.printed().lines().filter(line -> line.startsWith("  curl ")).toList()) {
        answers.add(Tools.run("sh", "-c", command.replace("curl ", "curl -sS --noproxy '*' ")));
      }
      assertThat(answers)
          .satisfiesExactly(
              book -> assertThat(book).contains("\"id\": 42"),
                  order -> assertThat(order).contains("packing"),
              price -> assertThat(price).contains("<Price>12.50</Price>"),
                  miss -> assertThat(miss).contains("/books/{id}"));
      assertThat(get(cli.url() + "/orders/1").body().text()).contains("shipped");
      assertThat(cli.printed()).contains("Dashboard: " + cli.url() + "/__admin/ui");
    }
  }

  @Test
  void eachCallGetsOneLineWithoutSecretsUnlessQuiet() throws Exception {
    stub("a.json", "/stubbed", "{}");
    try (Server target = Server.start(request -> completedFuture(Response.of(204)));
        Cli cli = Cli.server("serve", folder, "--target", target.url());
        Cli quiet = Cli.server("serve", folder, "--quiet")) {
      get(cli.url() + "/stubbed");
      assertThat(cli.await("/stubbed")).contains("GET", "200", " stubbed");
      get(cli.url() + "/live?api_key=hunter2");
      assertThat(cli.await("/live")).contains("204", "forwarded").doesNotContain("hunter2");
      get(quiet.url() + "/stubbed");
      assertThat(quiet.stop()).doesNotContain("/stubbed");
    }
  }

  @Test
  void proxyForwardsEvenTheAdminPaths() throws Exception {
    try (Server target =
            Server.start(
                request -> completedFuture(Response.ok(Body.text(request.url().target()))));
        Cli cli = Cli.server("proxy", "--target", target.url() + "/base")) {
      assertThat(get(cli.url() + "/__admin/mappings").body().text())
          .isEqualTo("/base/__admin/mappings");
    }
  }

  @Test
  void aRecordingAnswersInLaterRunsUntilItIsRefreshed() throws Exception {
    AtomicInteger version = new AtomicInteger();
    try (Server target =
        Server.start(
            request -> completedFuture(Response.ok(Body.text("v" + version.incrementAndGet()))))) {
      List<String> answers = new ArrayList<>();
      for (String flag : List.of("--verbose", "--verbose", "--refresh", "--verbose")) {
        try (Cli cli =
            Cli.server("record", folder.resolve("new"), "--target", target.url(), flag)) {
          answers.add(
              get(cli.url() + "/a").body().text()
                  + (cli.await("GET /a").contains("recorded") ? " recorded" : ""));
        }
      }
      assertThat(answers).containsExactly("v1 recorded", "v1", "v2 recorded", "v2");
    }
  }

  @Test
  void checkExitsWithOneOnDriftAndWritesAReport() throws Exception {
    stub(
        "a.json", "/a", "{'headers': {'Content-Type': 'application/json'}, 'jsonBody': {'id': 1}}");
    try (Server target =
        Server.start(
            request ->
                completedFuture(
                    Response.ok(
                        Body.json(
                            Map.of("id", request.header("X-Retype").isPresent() ? "2" : 2)))))) {
      assertThat(Cli.run(0, "check", folder, "--target", target.url())).contains("[1/1]");
      assertThat(
              Cli.run(
                  1,
                  "check",
                  folder,
                  "--target",
                  target.url(),
                  "-H",
                  "X-Retype: yes",
                  "--junit-xml",
                  folder.resolve("report.xml")))
          .contains("id");
      assertThat(folder.resolve("report.xml")).content().contains("<failure");
    }
  }

  @Test
  void anImportFiltersByHostAndReplays() throws Exception {
    String entry =
        "{'request': {'method': 'GET', 'url': 'https://HOST/a', 'headers': []}, 'response': {'status': 200, 'headers': [], 'content': {'text': 'from HOST'}}}";
    Path har =
        Files.writeString(
            folder.resolve("a.har"),
            ("{'log': {'entries': ["
                    + entry.replace("HOST", "api.shop.test")
                    + ","
                    + entry.replace("HOST", "ads.test")
                    + "]}}")
                .replace('\'', '"'));
    assertThat(Cli.run(0, "import", har, folder, "--host", "*.shop.test"))
        .contains("Imported 1 of 2", "ads.test");
    try (Cli cli = Cli.server("serve", folder)) {
      assertThat(get(cli.url() + "/a").body().text()).isEqualTo("from api.shop.test");
    }
  }

  @Test
  void wireMocksFlagsStartTheSameServerWithHttpsAndCredentials() throws Exception {
    stub("a.json", "/a", "{'body': '{{request.path}}'}");
    TestTls tls = TestTls.localhost();
    try (Cli cli =
        Cli.server(
            "--root-dir",
            folder,
            "--global-response-templating",
            "--container-threads",
            50,
            "--use-chunked-encoding",
            "always",
            "--https-port",
            0,
            "--https-keystore",
            tls.file(),
            "--keystore-password",
            TestTls.PASSWORD,
            "--admin-api-basic-auth",
            "ann:secret")) {
      assertThat(cli.printed()).contains("Ignoring --container-threads");
      assertThat(get(cli.url() + "/a").body().text()).isEqualTo("/a");
      assertThat(get(cli.url() + "/__admin/mappings").status()).isEqualTo(401);
      int securePort = Url.of(cli.printed().replaceFirst("(?s).* and (https:\\S+).*", "$1")).port();
      try (RawSocket socket =
          new RawSocket(tls.context().getSocketFactory().createSocket("127.0.0.1", securePort))) {
        assertThat(socket.send("GET /a HTTP/1.1\r\nHost: localhost\r\n\r\n").readMessage())
            .endsWith("2\r\n/a\r\n0\r\n\r\n");
      }
    }
  }

  @Test
  void aBusyPortGetsOneLine() throws Exception {
    try (RawOrigin taken = new RawOrigin()) {
      assertThat(Cli.run(1, "serve", folder, "--port", taken.port()))
          .hasLineCount(1)
          .contains(":" + taken.port(), "--port 0");
    }
  }

  @Test
  void theAdminApisShutdownEndsTheProcess() throws Exception {
    try (Cli cli = Cli.server("serve", folder)) {
      client.url(cli.url() + "/__admin/shutdown").post(Body.empty()).join();
      assertThat(cli.awaitExit()).isZero();
    }
  }
}
