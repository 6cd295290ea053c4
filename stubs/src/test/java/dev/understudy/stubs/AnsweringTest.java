package dev.understudy.stubs;

import static dev.understudy.stubs.Served.next;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.testing.Feed;
import dev.understudy.testing.RawSocket;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AnsweringTest {
  private final HandScheduler clock = new HandScheduler();
  private final Served served = new Served(Stubs.builder().scheduler(clock));
  private final Stubs stubs = served.stubs;

  @AfterEach
  void stop() {
    served.close();
  }

  @Test
  void storedHeadersAreSentExactlyAndTheFramingIsTrue() throws Exception {
    stubs.add(
        "{'request': {'method': 'GET'}, 'response': {'status': 299, 'statusMessage': 'Fine', 'base64Body': '/wA=', 'headers': {'z': '1', 'Set-Cookie': ['a=1', 'b=2'], 'Content-Encoding': 'odd', 'Content-Length': 99}}}");
    stubs.add(
        "{'request': {'method': 'HEAD'}, 'response': {'headers': {'Content-Length': '500'}}}");
    assertThat(served.raw("GET /"))
        .startsWith(
            "HTTP/1.1 299 Fine\r\nz: 1\r\nSet-Cookie: a=1\r\nSet-Cookie: b=2\r\nContent-Encoding: odd\r\nContent-Length: 2\r\n")
        .endsWith("\r\n\r\n\u00ff\0");
    assertThat(served.raw("HEAD /")).contains("Content-Length: 500\r\n").endsWith("\r\n\r\n");
  }

  @Test
  void aJsonBodyKeepsItsNumbersAsWritten() {
    stubs.add(
        "{'response': {'jsonBody': {'p': 5.00, 'n': 123456789012345678901234, 'none': null}}}");
    assertThat(served.text("/"))
        .isEqualTo("{\"p\":5.00,\"n\":123456789012345678901234,\"none\":null}");
  }

  @Test
  void templatesFillBodyAndHeadersAndRequestDataCannotStartAHeader() {
    stubs.add(
        "{'request': {'urlPathTemplate': '/u/{id}'}, 'response': {'body': '{{request.path.id}} {{request.body}} {{parameters.p}}', 'headers': {'X-Q': '{{request.query.q}}'}, 'transformers': ['response-template'], 'transformerParameters': {'p': 'given'}}}");
    Response response = served.post("/u/7?q=a%0D%0AX-Evil:%201", "<b>");
    assertThat(response.body().text()).isEqualTo("7 <b> given");
    assertThat(response.header("X-Q")).hasValue("a  X-Evil: 1");
  }

  @Test
  void templatingCanBeGlobalOrOff() {
    try (Served global = new Served(Stubs.builder().globalTemplating(true));
        Served off = new Served(Stubs.builder().disableTemplates())) {
      String plain = "{'response': {'body': '{{request.method}}'}}";
      stubs.add(plain);
      global.stubs.add(plain);
      off.stubs.add(
          "{'response': {'body': '{{request.method}}', 'transformers': ['response-template']}}");
      assertThat(Stream.of(served, global, off).map(each -> each.text("/")))
          .containsExactly("{{request.method}}", "GET", "{{request.method}}");
    }
  }

  @Test
  void aBrokenTemplateWarnsAtOnceAndAnswers500() throws Exception {
    stubs.add(
        "{'name': 'bad', 'response': {'body': '{{#if a}}', 'transformers': ['response-template']}}");
    assertThat(next(served.problems)).contains("response.body", "will fail");
    assertThat(served.get("/").status()).isEqualTo(500);
    assertThat(next(served.finished).outcome().toString()).startsWith("failed").contains("'bad'");
  }

  @Test
  void aMissShowsTheNearestOfManyStubsAndWhatDiffersButNoSecret() {
    IntStream.range(0, 500).forEach(i -> stubs.on(Match.get("/items/" + i)).reply(200));
    stubs.on(Match.get("/orders/1").header("Accept", "text/xml")).named("one order").reply(200);
    Response response = served.get("/order/1?api_key=hunter2", "Accept", "text/csv");
    assertThat(response.status()).isEqualTo(404);
    assertThat(response.header("Content-Type").orElseThrow()).startsWith("text/plain");
    assertThat(response.body().text())
        .contains("one order", "/orders/1", "text/xml", "text/csv")
        .doesNotContain("hunter2");
    assertThat(stubs.misses())
        .singleElement()
        .asString()
        .contains("404 missed")
        .doesNotContain("hunter2");
  }

  @Test
  void aMissNamesTheScenarioStateThatWasNeeded() {
    stubs.on(Match.get("/a")).inScenario("cart", "paid", null).reply(200);
    assertThat(served.text("/a")).contains("scenario 'cart' in state 'paid'", "'Started'");
  }

  @Test
  void ofFiftyConcurrentCallsExactlyOneGetsEachOneTimeAnswer() throws Exception {
    stubs.on(Match.get("/t")).reply(Response.of(201), Response.of(202), Response.of(203));
    ExecutorService threads = Executors.newFixedThreadPool(50);
    try {
      for (int round = 0; round < 30; round++) {
        stubs.engine.scenarios().resetAll();
        CyclicBarrier together = new CyclicBarrier(50);
        Callable<Integer> call =
            () -> {
              together.await();
              return stubs.handle(Request.get("/t")).toCompletableFuture().get().status();
            };
        Map<Integer, Integer> counts = new HashMap<>();
        for (Future<Integer> status : threads.invokeAll(Collections.nCopies(50, call))) {
          counts.merge(status.get(), 1, Integer::sum);
        }
        assertThat(counts).isEqualTo(Map.of(201, 1, 202, 1, 203, 48));
      }
    } finally {
      threads.shutdown();
    }
  }

  @Test
  void aStubWithoutARequiredStateMovesTheScenarioAndAScenarioGoesWithItsLastStub() {
    Stub mover = stubs.on(Match.post("/pay")).inScenario("cart", null, "paid").reply(204);
    Stub reader = stubs.on(Match.get("/receipt")).inScenario("cart", "paid", null).reply(200);
    assertThat(
            List.of(
                served.get("/receipt").status(),
                served.post("/pay", "").status(),
                served.get("/receipt").status()))
        .containsExactly(404, 204, 200);
    mover.remove();
    reader.remove();
    stubs.on(Match.get("/receipt")).inScenario("cart", "Started", null).reply(202);
    assertThat(served.get("/receipt").status()).isEqualTo(202);
  }

  @Test
  void oneSoapOperationIsStubbedWhileOtherBodiesReachTheFallbackUnread() throws Exception {
    CompletableFuture<Request> passed = new CompletableFuture<>();
    try (Stubs partly =
        Stubs.builder()
            .fallback(
                request -> {
                  passed.complete(request);
                  return completedFuture(Response.of(202));
                })
            .build()) {
      partly
          .on(
              Match.post("/soap")
                  .header("SOAPAction", "Buy")
                  .body(Is.xPath("//Buy/text()", Is.equalTo("tea"))))
          .named("buy")
          .reply(200);
      Feed endless = new Feed();
      Response forwarded =
          partly
              .handle(Request.post("/soap", Body.stream(endless)).withHeader("SOAPAction", "List"))
              .toCompletableFuture()
              .get();
      assertThat(forwarded.attribute(Outcome.KEY)).hasValue(Outcome.forwarded(""));
      CompletableFuture<Body> body = passed.get().body().buffer();
      endless.send("late").end();
      assertThat(body.get().text()).isEqualTo("late");
      Response stubbed =
          partly
              .handle(
                  Request.post(
                          "/soap",
                          Body.stream(new ByteArrayInputStream("<Buy>tea</Buy>".getBytes(UTF_8))))
                      .withHeader("SOAPAction", "Buy"))
              .toCompletableFuture()
              .get();
      assertThat(stubbed.attribute(Outcome.KEY)).hasValue(Outcome.stubbed("buy"));
    }
  }

  @Test
  void aBodyTooBigToMatchIsForwardedWholeOrElseRefused() throws Exception {
    Limits small = Limits.defaults().with(Limit.BUFFERED_BODY, 1000);
    Handler counter =
        request ->
            request
                .body()
                .fold(0, (n, piece) -> n + piece.remaining())
                .thenApply(n -> Response.ok(Body.text("" + n)));
    try (Served alone = new Served(Stubs.builder().limits(small));
        Served proxy = new Served(Stubs.builder().limits(small).fallback(counter))) {
      Stream.of(alone, proxy)
          .forEach(each -> each.stubs.on(Match.post("/u").body(Is.containing("x"))).reply(201));
      assertThat(
              proxy
                  .client
                  .url(proxy.server.url() + "/u")
                  .post(Body.stream(new ByteArrayInputStream("x".repeat(300_000).getBytes(UTF_8))))
                  .get()
                  .body()
                  .text())
          .isEqualTo("300000");
      Response refused = alone.post("/u", "x".repeat(300_000));
      assertThat(refused.status()).isEqualTo(413);
      assertThat(refused.body().text()).contains("buffered-body");
    }
  }

  @Test
  void aBodyLabelledGzipThatIsNotIsRefusedUnlessARealServiceIsToJudgeIt() throws Exception {
    stubs.on(Match.any().body(Is.equalTo("plain"))).reply(201);
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(zipped)) {
      out.write("plain".getBytes(UTF_8));
    }
    assertThat(
            served
                .client
                .url(served.server.url())
                .header("Content-Encoding", "gzip")
                .post(Body.wrap(zipped.toByteArray()))
                .get()
                .status())
        .isEqualTo(201);
    Response refused = served.post("/", "plain", "Content-Encoding", "gzip");
    assertThat(refused.status() + " " + refused.body().text()).contains("500", "not gzip");
    try (Served proxy =
        new Served(Stubs.builder().fallback(request -> completedFuture(Response.of(202))))) {
      assertThat(proxy.post("/", "plain", "Content-Encoding", "gzip").status()).isEqualTo(202);
    }
  }

  @Test
  void aTemplateMayMakeABigPayloadUnlessTheLimitWasSet() throws Exception {
    String big =
        "{'response': {'body': '{{randomValue length=17000000}}', 'transformers': ['response-template']}}";
    stubs.add(big);
    assertThat(stubs.handle(Request.get("/")).toCompletableFuture().get().body().length())
        .isEqualTo(17_000_000);
    try (Served bounded =
        new Served(Stubs.builder().limits(Limits.defaults().with(Limit.BUFFERED_BODY, 1000)))) {
      bounded.stubs.add(big);
      assertThat(bounded.text("/")).contains("buffered-body");
    }
  }

  @Test
  void delaysAddUpAndAStubsOwnReplaceTheGlobalOnes() throws Exception {
    served.post(
        "/__admin/settings",
        "{'fixedDelay': 1000, 'delayDistribution': {'type': 'uniform', 'lower': 20, 'upper': 20}}");
    stubs.on(Match.get("/global")).reply(200);
    stubs.add("{'request': {'url': '/own'}, 'response': {'fixedDelayMilliseconds': 300}}");
    stubs.add(
        "{'request': {'url': '/curve'}, 'response': {'fixedDelayMilliseconds': 0, 'delayDistribution': {'type': 'lognormal', 'median': 80, 'sigma': 0, 'maxValue': 90}}}");
    for (Map.Entry<String, Long> expected :
        Map.of("/global", 1020L, "/own", 320L, "/curve", 80L).entrySet()) {
      CompletableFuture<Response> answer =
          stubs.handle(Request.get(expected.getKey())).toCompletableFuture();
      assertThat(answer).isNotDone();
      assertThat(clock.runNext()).isEqualTo(expected.getValue());
      assertThat(answer).isCompleted();
    }
    stubs.reset();
    stubs.on(Match.any()).reply(200);
    assertThat(stubs.handle(Request.get("/")).toCompletableFuture()).isCompleted();
  }

  @Test
  void aCallerThatHangsUpCancelsItsDelay() throws Exception {
    stubs.on(Match.any()).delay(Duration.ofHours(1)).reply(200);
    HandScheduler.Task timer;
    try (RawSocket caller = RawSocket.connect(served.server.port())) {
      caller.send("GET / HTTP/1.1\r\nHost: a\r\n\r\n");
      timer = next(clock.tasks);
      caller.reset();
    }
    timer.cancelled().get(20, TimeUnit.SECONDS);
    assertThat(next(served.finished).outcome().kind()).isEqualTo("failed");
  }

  @Test
  void aDribbledBodyComesChunkByChunk() throws Exception {
    stubs.add(
        "{'response': {'body': 'abcdefg', 'chunkedDribbleDelay': {'numberOfChunks': 3, 'totalDuration': 900}}}");
    try (RawSocket caller = RawSocket.connect(served.server.port())) {
      assertThat(caller.send("GET / HTTP/1.1\r\nHost: a\r\n\r\n").readHead()).contains("200");
      for (String chunk : List.of("ab", "cd", "efg")) {
        assertThat(clock.runNext()).isEqualTo(300);
        assertThat(caller.read(chunk.length())).isEqualTo(chunk);
      }
    }
    assertThat(next(served.finished).outcome().kind()).isEqualTo("stubbed");
  }

  @Test
  void eachFaultBreaksTheConnectionInItsOwnWay() throws Exception {
    Stream.of(
            "CONNECTION_RESET_BY_PEER",
            "EMPTY_RESPONSE",
            "MALFORMED_RESPONSE_CHUNK",
            "RANDOM_DATA_THEN_CLOSE")
        .forEach(
            fault ->
                stubs.add(
                    "{'request': {'url': '/%s'}, 'response': {'fault': '%s'}}"
                        .formatted(fault, fault)));
    stubs.on(Match.get("/java")).resetConnection();
    for (String path : List.of("/CONNECTION_RESET_BY_PEER", "/java")) {
      try (Socket caller = new Socket(InetAddress.getLoopbackAddress(), served.server.port())) {
        new RawSocket(caller).send("GET " + path + " HTTP/1.1\r\nHost: a\r\n\r\n");
        assertThatThrownBy(caller.getInputStream()::read).isInstanceOf(SocketException.class);
      }
    }
    assertThat(served.raw("GET /EMPTY_RESPONSE")).isEmpty();
    assertThat(served.raw("GET /MALFORMED_RESPONSE_CHUNK"))
        .startsWith("HTTP/1.1 200")
        .doesNotEndWith("0\r\n\r\n");
    assertThat(served.raw("GET /RANDOM_DATA_THEN_CLOSE")).isNotEmpty().doesNotStartWith("HTTP");
  }

  @Test
  void aProxyingStubEditsTheCallAndAddsItsHeaders() throws Exception {
    try (StubServer real = StubServer.start()) {
      real.stubs().on(Match.any()).reply(201, Body.text("real"));
      stubs.add(
          "{'response': {'proxyBaseUrl': '"
              + real.url()
              + "/base', 'proxyUrlPrefixToRemove': '/api', 'additionalProxyRequestHeaders': {'X-Key': '{{request.method}}'}, 'removeProxyRequestHeaders': ['x-drop'], 'headers': {'X-Via': 'stub'}, 'transformers': ['response-template']}}");
      Response response = served.post("/api/a%2Fb?q=1", "data", "X-Key", "old", "X-Drop", "1");
      assertThat(
              List.of(
                  response.status(),
                  response.body().text(),
                  response.header("X-Via").orElseThrow()))
          .containsExactly(201, "real", "stub");
      real.stubs()
          .verify(
              1,
              Match.post("/base/a%2Fb?q=1")
                  .header("X-Key", "POST")
                  .header("X-Drop", Is.absent())
                  .body(Is.equalTo("data")));
      assertThat(real.stubs().exchanges().get(0).request().headers().all("X-Key")).hasSize(1);
      assertThat(next(served.finished).outcome().kind()).isEqualTo("forwarded");
    }
    stubs.on(Match.any()).forwardTo("http://127.0.0.1:" + RawSocket.freePort());
    assertThat(served.get("/").status()).isEqualTo(502);
    assertThat(next(served.finished).outcome().kind()).isEqualTo("failed");
  }

  @ParameterizedTest
  @ValueSource(strings = {"serveEventListeners", "postServeActions"})
  void aWebhookFollowsTheAnswerAfterItsDelayAndAFailedOneIsReported(String key) throws Exception {
    try (StubServer receiver = StubServer.start()) {
      stubs.add(
          "{'name': 'order', '"
              + key
              + "': [{'name': 'webhook', 'parameters': {'method': 'POST', 'url': '"
              + receiver.url()
              + "/done?by={{originalRequest.method}}', 'headers': {'X-Tag': '{{parameters.tag}}'}, 'tag': 't', 'body': \"{{jsonPath originalRequest.body '$.id'}}\", 'delay': {'type': 'fixed', 'milliseconds': 700}}}]}");
      assertThat(served.call("PUT", "/", "{\"id\": 42}").status()).isEqualTo(200);
      assertThat(clock.runNext()).isEqualTo(700);
      assertThat(
              receiver
                  .stubs()
                  .await(Match.post("/done?by=PUT").header("X-Tag", "t"), Duration.ofSeconds(20))
                  .request()
                  .body()
                  .text())
          .isEqualTo("42");
      assertThat(next(served.problems)).contains("webhook of stub 'order'", "404");
      served.call("PUT", "/", "{\"id\": 43}");
      HandScheduler.Task waiting = next(clock.tasks);
      stubs.reset();
      assertThat(waiting.cancelled()).isDone();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "{'response': {'status': 42}} | three digits",
            "{'response': {'fault': 'EMPTY_RESPONS'}} | EMPTY_RESPONSE",
            "{'response': {'body': {}}} | jsonBody", "{'response': {'base64Body': '?'}} | Base64",
        "{'response': {'headers': {'a b': 'c'}}} | header name",
            "{'response': {'proxyBaseUrl': 'ftp://a'}} | http://", "{'id': '1'} | UUID",
            "{'scenario': 'a'} | unknown key",
        "{'response': {'delayDistribution': {'type': 'uniform', 'lower': 2, 'upper': 1}}} | upper",
            "{'postServeActions': [{'name': 'webhook', 'parameters': {}}]} | url",
            "7 | expected a stub"
      })
  void aFaultyDefinitionIsRefusedWithItsCause(String json, String cause) {
    assertThatThrownBy(() -> stubs.add(json))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(cause);
    assertThat(stubs.size()).isZero();
  }
}
