package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.failureOf;
import static dev.understudy.client.Outcomes.textOf;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.typesafe.config.ConfigFactory;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Response;
import dev.understudy.testing.Logs;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import dev.understudy.testing.TestTls;
import java.net.InetAddress;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.IntStream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigTest {
  private static Jetty jetty;

  @BeforeAll
  static void start() throws Exception {
    jetty =
        Jetty.start(
            e -> {
              switch (e.path()) {
                case "/loop" -> e.status(302).add("Location", "/loop").send("");
                case "/connection" -> e.send("" + e.connection());
                default -> Jetty.echo(e.add("Set-Cookie", "a=1"));
              }
            });
  }

  @AfterAll
  static void stop() throws Exception {
    jetty.close();
  }

  static ClientBuilder from(String text) {
    return Client.builder().config(ConfigFactory.parseString(text));
  }

  @ParameterizedTest
  @CsvSource({"reference.conf, TLSv1.3 true", "application.conf, TLSv1.2 false"})
  void onlyTheUserTurnsOffTls13AndCompression(String file, String expected, @TempDir Path folder)
      throws Exception {
    Files.writeString(
        folder.resolve(file),
        """
        ssl-config { protocol = "TLSv1.2", enabledProtocols = ["TLSv1.2", "TLSv1.1", "TLSv1"] }
        play.ws { compressionEnabled = false, ssl = ${ssl-config} }
        """);
    SSLContext tls = TestTls.localhost().context();
    try (var loader = new URLClassLoader(new URL[] {folder.toUri().toURL()}, null);
        var listener =
            tls.getServerSocketFactory()
                .createServerSocket(0, 1, InetAddress.getLoopbackAddress());
        Client client =
            Client.builder()
                .config(ConfigFactory.load(loader))
                .trust(TestTls.localhost().file(), TestTls.PASSWORD)
                .closeTimeout(Duration.ZERO)
                .build()) {
      client.url("https://localhost:" + listener.getLocalPort()).get();
      try (SSLSocket socket = (SSLSocket) listener.accept()) {
        boolean compresses = new RawSocket(socket).readHead().contains("gzip");
        assertThat(socket.getSession().getProtocol() + " " + compresses).isEqualTo(expected);
      }
    }
  }

  private static <T> T using(String text, Function<Client, T> action) {
    try (Client client = from(text).baseUrl(jetty.url()).build()) {
      return action.apply(client);
    }
  }

  @Test
  void createReadsApplicationConfFromTheClassPath(@TempDir Path folder) throws Exception {
    Files.writeString(
        folder.resolve("application.conf"),
        "\uFEFFname = shop\r\nplay.ws.useragent = ${name}/1\r\nunderstudy.client.baseUrl = \""
            + jetty.url()
            + "\"\r\n");
    Files.writeString(folder.resolve("reference.conf"), "play.ws.cache.enabled = false");
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()});
        Logs logs = Logs.capture("dev.understudy.client")) {
      Thread.currentThread().setContextClassLoader(loader);
      try (Client client = Client.create()) {
        assertThat(textOf(client.url("/").get())).contains("user-agent: shop/1");
      }
      assertThat(logs.drain()).isEmpty();
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }

  @Test
  void keysShapeTheRequest() {
    assertThat(
            ConfigTest.<String>using(
                "play.ws { useragent = play, compressionEnabled = false, ahc.disableUrlEncoding = true }",
                client -> textOf(client.url("/").query("q", "a%20b").get())))
        .startsWith("GET /?q=a%20b\n")
        .contains("user-agent: play")
        .doesNotContain("accept-encoding");
    assertThat(
            ConfigTest.<String>using(
                "play.ws.useragent = play, understudy.client.useragent = ours",
                client -> textOf(client.url("/").get())))
        .contains("user-agent: ours");
    assertThat(
            ConfigTest.<String>using(
                "play.ws.ahc.useCookieStore = true",
                client ->
                    textOf(client.url("/").get().thenCompose(first -> client.url("/").get()))))
        .contains("cookie: a=1");
    assertThat(
            ConfigTest.<Throwable>using(
                "understudy.client.limits.buffered-body = 10B",
                client -> failureOf(client.url("/").get())))
        .hasMessageContaining("limit of 10 bytes");
  }

  @Test
  void keysGovernRedirects() {
    assertThat(
            ConfigTest.<Integer>using(
                "play.ws.followRedirects = false",
                client -> await(client.url("/loop").get()).status()))
        .isEqualTo(302);
    assertThat(
            ConfigTest.<Throwable>using(
                "play.ws.ahc.maxNumberOfRedirects = 2",
                client -> failureOf(client.url("/loop").get())))
        .hasMessageContaining("after 2 redirects");
  }

  @ParameterizedTest
  @CsvSource({
    "request = 50 milliseconds, http, request timeout of 50 ms",
    "idle = 60ms, http, idle timeout of 60 ms",
    "connection = 70, https, connect timeout of 70 ms"
  })
  void keysSetTheTimeouts(String setting, String scheme, String message) throws Exception {
    try (RawOrigin silent = new RawOrigin()) {
      assertThat(
              ConfigTest.<Throwable>using(
                  "play.ws.timeout." + setting,
                  client -> failureOf(client.url(scheme + "://127.0.0.1:" + silent.port()).get())))
          .hasMessageContaining(message);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"null", "Inf", "infinite", "-1", "0"})
  void aTimeoutCanBeEndless(String value) {
    ManualTime time = new ManualTime();
    await(
        from("play.ws.timeout.request = " + value)
            .scheduler(time)
            .build(request -> completedFuture(Response.of(204)))
            .url("/")
            .get());
    assertThat(time.delaysNotTaken()).isZero();
  }

  @ParameterizedTest
  @CsvSource({
    "maxConnectionsPerHost = 2, 1, 2",
    "maxConnectionsTotal = 1, 1, 1",
    "keepAlive = false, 12, 12",
    "maxConnectionsPerHost = -1, 1, 12"
  })
  void keysBoundThePool(String setting, long least, long most) {
    long connections =
        using(
            "play.ws.ahc." + setting,
            client ->
                IntStream.range(0, 12)
                    .mapToObj(i -> client.url("/connection").get())
                    .toList()
                    .stream()
                    .map(Outcomes::textOf)
                    .distinct()
                    .count());
    assertThat(connections).isBetween(least, most);
  }

  @ParameterizedTest
  @ValueSource(strings = {"idleConnectionInPoolTimeout", "maxConnectionLifetime"})
  void keysRetireConnections(String key) throws Exception {
    try (RawOrigin origin = new RawOrigin();
        Client client = from("play.ws.ahc." + key + " = 50ms").build()) {
      CompletableFuture<Response> call = client.url(origin.url()).get();
      RawSocket socket = origin.accept();
      socket.readHead();
      socket.send("HTTP/1.1 204 No Content\r\n\r\n");
      await(call);
      assertThat(socket.readToEnd()).isEmpty();
    }
  }

  @Test
  void withoutRequestRetriesAStaleConnectionIsAFailure() throws Exception {
    try (RawOrigin origin = new RawOrigin();
        Client client = from("play.ws.ahc.maxRequestRetry = 0").build()) {
      CompletableFuture<Response> second =
          client.url(origin.url()).get().thenCompose(first -> client.url(origin.url()).get());
      RawSocket socket = origin.accept();
      socket.readHead();
      socket.send("HTTP/1.1 204 No Content\r\n\r\n").readHead();
      socket.close();
      assertThat(failureOf(second)).isInstanceOf(ConnectionLostException.class);
    }
  }

  @Test
  void keysWithoutEffectAreNamedInAWarning() {
    try (Logs logs = Logs.capture("dev.understudy.client")) {
      from(
          "play.ws { followRedirects = true, cache.enabled = true, ssl.debug.all = true, ning.maxConnectionsTotal = 3 }, understudy.client.timeuot = 1s, other.key = 1");
      assertThat(logs.drain())
          .containsExactly(
              "WARNING These configuration keys have no effect: play.ws.cache.enabled, play.ws.ning.maxConnectionsTotal (now play.ws.ahc.maxConnectionsTotal), play.ws.ssl.debug.all, understudy.client.timeuot");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "play.ws.ning.allowPoolingConnection",
        "play.ws.ning.allowSslConnectionPool",
        "play.ws.ahc.allowPoolingConnection"
      })
  void aRemovedKeyFailsAndNamesItsReplacement(String key) {
    assertThatThrownBy(() -> from(key + " = true"))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll(key, "play.ws.ahc.keepAlive");
  }

  @ParameterizedTest
  @CsvSource({
    "play.ws.timeout.idle, soon",
    "play.ws.timeout.request, -5s",
    "play.ws.followRedirects, maybe",
    "play.ws.ahc.maxConnectionsTotal, 0",
    "play.ws.ssl.trustManager.stores, [{type=PEM}]",
    "understudy.client.baseUrl, nowhere"
  })
  void aWrongValueNamesItsKey(String key, String value) {
    assertThatThrownBy(() -> from(key + " = " + value))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(key);
  }
}
