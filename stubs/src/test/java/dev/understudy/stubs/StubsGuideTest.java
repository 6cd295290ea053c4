package dev.understudy.stubs;

import static dev.understudy.stubs.Match.get;
import static dev.understudy.stubs.Match.post;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Form;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.proxy.Forwarder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The examples of the Java API's page. */
class StubsGuideTest {
  private final Stubs stubs = Stubs.create();
  private final Client client = Client.of(stubs);

  @AfterEach
  void stop() {
    client.close();
    stubs.close();
  }

  private Response call(String method, String target, String body) {
    return client.url("http://shop" + target).body(Body.text(body)).execute(method).join();
  }

  @Test
  void aServerStartsInOneLine() {
    // docs:start stubs-server
    try (StubServer server = StubServer.start();
        Client client = Client.create()) {
      server.stubs().on(get("/users/{id}")).reply(200, Body.json(Map.of("name", "Ada")));

      Response response = client.url(server.url() + "/users/7").get().join();

      assertThat(response.body().text()).contains("Ada");
      server.stubs().verify(1, get("/users/7"));
    }
    // docs:end stubs-server
  }

  @Test
  void stubsAnswerWithoutASocket() {
    // docs:start stubs-in-memory
    try (Stubs stubs = Stubs.create();
        Client client = Client.of(stubs)) {
      stubs.on(get("/ping")).reply(204);
      assertThat(client.url("http://any.example/ping").get().join().status()).isEqualTo(204);
    }
    // docs:end stubs-in-memory
  }

  @Test
  void conditionsNarrowAMatch() {
    // docs:start stubs-match
    Match order =
        post("/orders")
            .query("channel", "web")
            .header("Content-Type", Is.containing("json"))
            .body(Is.jsonPath("$.item", Is.equalTo("tea").or(Is.equalTo("coffee"))));
    stubs.on(order).named("hot drinks").reply(201);
    // docs:end stubs-match
    assertThat(
            Stream.of("tea", "milk")
                .map(
                    item ->
                        client
                            .url("http://shop/orders?channel=web")
                            .post(Body.json(Map.of("item", item)))
                            .join()
                            .status()))
        .containsExactly(201, 404);
  }

  @Test
  void answersComeInSequenceFromCodeOrFromTemplates() {
    // docs:start stubs-answers
    stubs.on(get("/job")).reply(Response.of(503), Response.of(202), Response.ok(Body.text("done")));

    stubs
        .on(get("/hello/{name}"))
        .answer(request -> Response.ok(Body.text("Hello " + request.pathParameter("name"))));

    stubs.on(post("/echo")).templated().reply(200, Body.text("You said {{request.body}}"));
    // docs:end stubs-answers
    assertThat(Stream.generate(() -> call("GET", "/job", "").status()).limit(4))
        .containsExactly(503, 202, 200, 200);
    assertThat(call("GET", "/hello/Ada%20L", "").body().text()).isEqualTo("Hello Ada L");
    assertThat(call("POST", "/echo", "hi").body().text()).isEqualTo("You said hi");
  }

  @Test
  void callsAreVerified() {
    Stub all = stubs.on(Match.any()).reply(200);
    Stream.of("/login", "/orders", "/orders", "/receipts")
        .forEach(path -> call("POST", path, "paid"));
    // docs:start stubs-verify
    stubs.verify(post("/login"));
    stubs.verify(2, post("/orders"));
    stubs.verifyInOrder(post("/login"), post("/orders"));
    stubs.verifyNoMisses();

    Exchange receipt = stubs.await(post("/receipts"), Duration.ofSeconds(5));
    assertThat(receipt.request().body().text()).isEqualTo("paid");
    // docs:end stubs-verify
    assertThat(all.hits()).isEqualTo(4);
  }

  @Test
  void missesGoToTheRealService(@TempDir Path folder) {
    try (StubServer real = StubServer.start(stubs)) {
      stubs.on(Match.any()).reply(202);
      String target = real.url();
      // docs:start stubs-fallback
      try (Forwarder forwarder = Forwarder.create();
          StubServer server =
              StubServer.start(
                  Stubs.builder().root(folder).fallback(forwarder.to(target)).build());
          Client client = Client.create()) {
        assertThat(client.url(server.url() + "/not-stubbed").get().join().status()).isEqualTo(202);
      }
      // docs:end stubs-fallback
    }
  }

  @Test
  void everyConditionTellsAFittingRequestFromAnother() {
    Request fits =
        Request.post("/u/7", Body.form(Form.of("f", "1")))
            .withHeader("Cookie", "c=1")
            .withHeader("Authorization", "Basic dTpw")
            .withHeader("H", "Abc");
    Request other =
        Request.post("/u/8", Body.form(Form.of("f", "2")))
            .withHeader("Cookie", "c=2")
            .withHeader("H", "Ax");
    Match base = post("/u/{id}");
    for (Match match :
        List.of(
            base.form("f", Is.equalTo("1")),
            base.cookie("c", Is.matching("[01]")),
            base.pathParameter("id", Is.not(Is.equalTo("8"))),
            base.basicAuth("u", "p"),
            base.header("H", Is.equalToIgnoringCase("ABC")),
            base.header("H", Is.containing("c")).header("H", Is.containing("A")),
            base.header("H", Is.containing("A").and(Is.containing("b"))),
            base.body(Is.equalTo("f=1".getBytes(UTF_8))))) {
      assertTellsApart(match, fits, other);
    }
    assertTellsApart(
        base.body(Is.jsonContaining("{\"a\": 1}")),
        fits.withBody(Body.text("{\"a\": 1, \"b\": 2}")),
        other);
    assertTellsApart(
        base.body(Is.xml("<a><b/></a>")), fits.withBody(Body.text("<a> <b></b> </a>")), other);
  }

  private void assertTellsApart(Match match, Request fits, Request other) {
    stubs.reset();
    stubs.on(match).reply(200);
    assertThat(
            Stream.of(fits, other)
                .map(request -> stubs.handle(request).toCompletableFuture().join().status()))
        .as("%s", match.definition)
        .containsExactly(200, 404);
  }

  @Test
  void aFunctionThatThrowsGives500AndAFailedExchange() {
    try (Served served = new Served()) {
      served
          .stubs
          .on(Match.any())
          .answer(
              request -> {
                throw new IllegalStateException("boom");
              });
      assertThat(served.get("/").status()).isEqualTo(500);
      assertThat(served.stubs.exchanges().get(0).outcome()).isEqualTo(Outcome.failed("boom"));
    }
  }
}
