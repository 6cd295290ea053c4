package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.failureOf;
import static dev.understudy.client.Outcomes.textOf;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.ConfigFactory;
import dev.understudy.http.Body;
import dev.understudy.http.Filter;
import dev.understudy.http.JsonType;
import dev.understudy.http.Multipart;
import dev.understudy.http.Part;
import dev.understudy.http.Response;
import dev.understudy.testing.Logs;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.logging.LogLevel;
import io.netty.handler.logging.LoggingHandler;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The code that the client's guide quotes. */
class ClientGuideTest {
  record Repo(String name, String owner) {}

  private static Jetty jetty;
  private final Client client = Client.builder().baseUrl(jetty.url()).build();

  @BeforeAll
  static void start() throws Exception {
    jetty =
        Jetty.start(
            e -> {
              switch (e.path()) {
                case "/repos" -> e.send("[{\"name\":\"kit\",\"owner\":\"acme\"}]");
                case "/repos/kit" -> e.send("{\"name\":\"kit\",\"owner\":\"acme\"}");
                case "/repos/gone" -> e.status(404).send("");
                case "/token" -> e.send("{\"access_token\":\"abc\"}");
                case "/prices" ->
                    e.add("Content-Type", "text/event-stream").send("data: 1\n\ndata: 2\n\n");
                default -> Jetty.echo(e);
              }
            });
  }

  @AfterAll
  static void stop() throws Exception {
    jetty.close();
  }

  @AfterEach
  void close() {
    client.close();
  }

  @Test
  void aFirstCall() {
    String api = jetty.url();
    // docs:start client-first-call
    try (Client client = Client.create()) {
      CompletableFuture<Response> answer =
          client
              .url(api + "/repos")
              .header("Accept", "application/json")
              .query("search", "a+b")
              .timeout(Duration.ofSeconds(5))
              .get();
      Repo[] repos = answer.join().body().json(Repo[].class);
      assertThat(repos[0].name()).isEqualTo("kit");
    }
    // docs:end client-first-call
  }

  @Test
  void anUpload(@TempDir Path folder) throws Exception {
    Path report = Files.writeString(folder.resolve("report.csv"), "a,b");
    // docs:start client-upload
    Multipart form = Multipart.of(Part.field("title", "March"), Part.file("report", report));
    CompletableFuture<Response> answer = client.url("/reports").post(Body.multipart(form));
    // docs:end client-upload
    assertThat(textOf(answer)).contains("filename=\"report.csv\"", "a,b");
  }

  @Test
  void typedCalls() {
    // docs:start client-typed
    CompletableFuture<List<Repo>> all = client.url("/repos").fetch(new JsonType<List<Repo>>() {});
    CompletableFuture<Optional<Repo>> one =
        client.url("/repos").pathSegment("gone").find(Repo.class);
    // docs:end client-typed
    assertThat(await(all)).hasSize(1);
    assertThat(await(one)).isEmpty();
  }

  @Test
  void aChain() {
    // docs:start client-chain
    CompletableFuture<String> profile =
        client
            .url("/repos/kit")
            .fetch(Repo.class)
            .thenCompose(repo -> client.url("/users").pathSegment(repo.owner()).get())
            .thenApply(response -> response.body().text())
            .orTimeout(10, TimeUnit.SECONDS)
            .exceptionally(failure -> "unknown");
    // docs:end client-chain
    assertThat(await(profile)).startsWith("GET /users/acme");
  }

  @Test
  void streams(@TempDir Path folder) {
    Path file = folder.resolve("export");
    AtomicLong written = new AtomicLong();
    List<String> prices = new CopyOnWriteArrayList<>();
    // docs:start client-stream
    CompletableFuture<Path> saved =
        client.url("/export").stream()
            .thenCompose(response -> response.body().saveTo(file, written::set));

    CompletableFuture<Long> size =
        client.url("/export").stream()
            .thenCompose(
                response -> response.body().fold(0L, (sum, piece) -> sum + piece.remaining()));

    CompletableFuture<Void> ticker =
        client.url("/prices").events(event -> prices.add(event.data()));
    // docs:end client-stream
    assertThat(await(saved)).hasSize(await(size)).hasSize(written.get());
    await(ticker);
    assertThat(prices).containsExactly("1", "2");
  }

  @Test
  void oauth() {
    String tokenUrl = jetty.url() + "/token";
    String secret = "secret";
    // docs:start client-oauth
    Auth auth = Auth.oauth2(ClientCredentials.of(tokenUrl, "shop", secret).withScopes("orders"));
    CompletableFuture<Response> orders = client.url("/orders").auth(auth).get();
    // docs:end client-oauth
    assertThat(textOf(orders)).contains("Bearer abc");
  }

  @Test
  void resilience() {
    List<String> alerts = new ArrayList<>();
    // docs:start client-resilience
    Retry retry = Retry.builder().maxAttempts(4).build();
    CircuitBreaker breaker =
        CircuitBreaker.builder()
            .maxFailures(3)
            .callTimeout(Duration.ofSeconds(10))
            .resetTimeout(Duration.ofMinutes(1))
            .onOpen(() -> alerts.add("The stock service is down"))
            .build();
    ClientBuilder builder = Client.builder().filter(retry).filter(breaker);
    // docs:end client-resilience
    assertThat(
            failureOf(builder.build(request -> completedFuture(Response.of(503))).url("/").get()))
        .isInstanceOf(CircuitOpenException.class);
    assertThat(alerts).hasSize(1);
  }

  @Test
  void filters() throws Exception {
    try (Logs logs = Logs.capture(CurlLogger.class.getName())) {
      // docs:start client-filter
      Filter traced =
          (request, next) ->
              next.handle(request.withHeader("X-Request-Id", UUID.randomUUID().toString()));
      Call call = client.url("/orders").filter(traced).filter(CurlLogger.create());
      // docs:end client-filter
      await(call.get());
      assertThat(logs.next()).contains("X-Request-Id");
    }
  }

  @Test
  void aHandlerWithoutASocket() {
    // docs:start client-no-socket
    Client local = Client.of(request -> completedFuture(Response.ok(Body.text("Hello"))));
    assertThat(local.url("/hello").get().join().body().text()).isEqualTo("Hello");
    // docs:end client-no-socket
  }

  @Test
  void theWireLog() {
    try (Logs logs = Logs.capture("wire")) {
      // docs:start client-wire-log
      ClientBuilder builder =
          Client.builder()
              .config(ConfigFactory.load())
              .pipeline(
                  ChannelPipeline.class,
                  pipeline -> pipeline.addLast(new LoggingHandler("wire", LogLevel.INFO)));
      // docs:end client-wire-log
      try (Client logged = builder.build()) {
        await(logged.url(jetty.url()).get());
      }
      assertThat(logs.drain()).anyMatch(line -> line.contains("GET / HTTP/1.1"));
    }
  }
}
