package dev.understudy.cli;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.server.Server;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import dev.understudy.testing.TestTls;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class ProxyFlagsTest {
  private static final Handler ECHO =
      request ->
          completedFuture(
              Response.ok(
                      Body.text(
                          request.url().text()
                              + " "
                              + request.headers().all("X-Key")
                              + request.headers().all("X-Old")))
                  .withHeader("Server", "real"));

  @TempDir Path folder;

  private static String get(Cli proxy, String target, String headers) throws IOException {
    try (RawSocket socket = RawSocket.connect(proxy.port())) {
      return socket
          .send(
              "GET "
                  + target
                  + " HTTP/1.1\r\nHost: 127.0.0.1:"
                  + proxy.port()
                  + "\r\n"
                  + headers
                  + "\r\n")
          .readMessage();
    }
  }

  @Test
  void routesAndHeaderRulesApplyAndAnAddedKeyIsNeverSaved() throws Exception {
    try (Server users =
            Server.start(
                request ->
                    completedFuture(
                        Response.ok(
                                Body.text(
                                    "users "
                                        + request.url().target()
                                        + " "
                                        + request.header("X-Key").equals(Optional.of("open:sesame"))
                                        + request.headers().all("X-Old")))
                            .withHeader("Server", "real")));
        Server rest = Server.start(ECHO);
        Cli proxy =
            Cli.server(
                "record",
                folder,
                "--no-redact",
                "--route",
                "/users=" + users.url() + "/v2",
                "--route",
                "/idle=" + rest.url(),
                "--set-header",
                "X-Key: open:sesame",
                "--remove-header",
                "X-Old",
                "--set-response-header",
                "X-Via: us",
                "--remove-response-header",
                "Server")) {
      assertThat(get(proxy, "/users/7", "X-Old: 1\r\n"))
          .contains("X-Via: us")
          .doesNotContain("Server")
          .endsWith("users /v2/7 true[]");
      assertThat(get(proxy, "/other", "")).contains("404", "[/idle, /users]");
    }
    try (Stream<Path> files = Files.walk(folder)) {
      assertThat(files.filter(Files::isRegularFile))
          .singleElement()
          .satisfies(file -> assertThat(file).content().doesNotContain("sesame"));
    }
  }

  @Test
  void callsToTheTargetAndToNamedHostsReplayOnAnotherPort() throws Exception {
    String named;
    try (Server target = Server.start(ECHO);
        Server other = Server.start(ECHO);
        Cli record =
            Cli.server(
                "record",
                folder,
                "--target",
                target.url(),
                "--rewrite-urls",
                "--allow",
                "127.0.0.1")) {
      named = other.url() + "/a";
      assertThat(get(record, "/a", "")).contains(record.url() + "/a ");
      assertThat(get(record, "/?url=" + named, "")).contains(named + " ");
    }
    try (Cli serve = Cli.server("serve", folder, "--allow", "127.0.0.1", "--offline")) {
      assertThat(get(serve, "/a", "")).contains("200 OK", serve.url() + "/a ");
      assertThat(get(serve, "/?url=" + named, "")).contains("200 OK", named + " ");
    }
  }

  @Test
  void aForwardProxyOnServeAnswersFromStubsFirstAndKeepsItsAdminApiToItself() throws Exception {
    Files.writeString(
        Files.createDirectories(folder.resolve("mappings")).resolve("a.json"),
        "{\"request\": {\"url\": \"/a\", \"host\": {\"equalTo\": \"shop.test\"}}, \"response\": {\"body\": \"stubbed\"}}");
    try (Server live = Server.start(ECHO);
        Cli serve =
            Cli.server(
                "serve",
                folder,
                "--forward",
                "--allow",
                "shop.test",
                "--allow",
                "127.0.0.1:" + live.port())) {
      assertThat(get(serve, "http://shop.test/a", "")).endsWith("stubbed");
      assertThat(get(serve, live.url() + "/a", "")).contains(live.url() + "/a ");
      assertThat(get(serve, live.url() + "/__admin/mappings", ""))
          .contains(live.url() + "/__admin/mappings ");
      assertThat(get(serve, "http://localhost:" + live.port() + "/a", ""))
          .startsWith("HTTP/1.1 403");
    }
  }

  @Test
  void aTargetIsReachedThroughAnUpstreamProxyWithAClientCertificate() throws Exception {
    TestTls tls = TestTls.localhost();
    Path ca =
        Files.write(folder.resolve("ca.der"), tls.keyStore().getCertificate("test").getEncoded());
    try (Server target =
            Server.builder().tls(tls.context()).requireClientCertificate(true).start(ECHO);
        RawOrigin silent = new RawOrigin();
        Cli gateway = Cli.server("proxy", "--forward", "--allow", "127.0.0.1:" + target.port());
        Cli proxy =
            Cli.server(
                "proxy",
                "--target",
                target.url(),
                "--route",
                "/silent=" + silent.url(),
                "--preserve-host",
                "--upstream-proxy",
                gateway.url(),
                "--target-ca",
                ca.toString(),
                "--client-cert",
                tls.file().toString(),
                "--client-cert-password",
                TestTls.PASSWORD)) {
      assertThat(get(proxy, "/a", "")).contains("https://127.0.0.1:" + proxy.port() + "/a ");
      assertThat(get(proxy, "/silent", "")).contains("403", "allow list");
    }
  }

  private static ProxyChain chain(String flags) {
    ProxyOptions options = new ProxyOptions();
    new CommandLine(options).parseArgs(flags.split(" "));
    return options.build(Limits.defaults());
  }

  @Test
  void aSilentTargetIsGivenUpOnAfterTheTimeout() throws Exception {
    try (RawOrigin silent = new RawOrigin();
        Cli proxy = Cli.server("proxy", "--target-timeout", "50ms", "--target", silent.url())) {
      assertThat(get(proxy, "/", "")).contains("504", "50 ms");
    }
  }

  @Test
  void callsThatNeverReachTheStubsAreLoggedToo() throws IOException {
    List<String> lines = new ArrayList<>();
    try (ProxyChain chain = chain("--forward --offline --allow a.test")) {
      Handler handler = ECHO.with(chain.front(line -> lines.add(line.get())));
      handler.handle(Request.get("http://p/?url=http://a.test"));
      handler.handle(Request.get("http://p/?url=http://b.test"));
      handler.handle(Request.of("CONNECT", "http://a.test:443"));
    }
    assertThat(lines)
        .satisfiesExactly(
            line -> assertThat(line).contains("403", "b.test is not on"),
            line -> assertThat(line).startsWith("CONNECT a.test:443 -> 403"));
  }

  @Test
  void offlineOpensNoTunnel() throws IOException {
    try (RawOrigin origin = new RawOrigin();
        ProxyChain chain = chain("--forward --offline --allow 127.0.0.1")) {
      assertThat(chain.upstream()).isEmpty();
      assertThat(chain.front().apply(Request.of("CONNECT", origin.url()), ECHO))
          .isCompletedWithValueMatching(response -> response.status() == 403);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      --forward                                 | needs --allow
      --allow a.test --intercept-tls            | needs --forward
      --ca-dir x                                | needs --intercept-tls
      --client-key x                            | need --client-cert
      --offline --target http://a.test          | takes no --target
      --route /a                                | PREFIX=URL
      --route a=http://a.test                   | such as /users
      --route /a=a.test                         | must start with http://
      --target http://a.test --set-header X-A   | NAME: VALUE
      --cors a.test                             | not an origin
      --allow http://a.test                     | without scheme
      --target-ca missing.pem                   | no such file
      """)
  void aWrongFlagGetsOneHelpfulLine(String flags, String advice) {
    assertThatThrownBy(() -> chain(flags).close())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(advice)
        .hasMessageNotContaining("\n");
  }
}
