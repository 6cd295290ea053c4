package dev.understudy.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.understudy.http.Attribute;
import dev.understudy.http.Body;
import dev.understudy.http.CallTimeoutException;
import dev.understudy.http.Cancellation;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.call.WireFault;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.testing.Feed;
import dev.understudy.testing.Logs;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a caller and a handler may rely on, whatever lies between them. */
abstract class Contract {
  static final Duration PATIENCE = Duration.ofSeconds(20);

  private final Deque<AutoCloseable> opened = new ArrayDeque<>();
  private Handler client;
  private String base;

  /** Puts the transport under test in front of a handler. */
  abstract void connect(Handler handler);

  final void use(Handler client, String base, AutoCloseable... resources) {
    this.client = client;
    this.base = base;
    Arrays.stream(resources).forEach(opened::push);
  }

  @AfterEach
  void closeAll() throws Exception {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }

  final void answer(Function<Request, Response> route) {
    connect(request -> request.buffer().thenApply(route));
  }

  final Request request(String method, String target) {
    return Request.of(method, base + target);
  }

  final CompletableFuture<Response> start(Request request) {
    return client.handle(request).toCompletableFuture();
  }

  final Response send(Request request) {
    return await(start(request).thenCompose(Response::buffer));
  }

  static <T> T await(CompletableFuture<T> future) {
    return Futures.await(future.copy().orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS));
  }

  static byte[] random(int size) {
    byte[] bytes = new byte[size];
    new Random(size).nextBytes(bytes);
    return bytes;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "/",
        "/a%2Fb/../c//d;x=1?q=a+b&q=%26&wsdl",
        "//double",
        "/?",
        "/caf\u00e9?q=\u65e5\u672c",
        "/a|b{c}"
      })
  void theMethodAndTargetArriveAsSent(String target) {
    answer(request -> Response.ok(Body.text(request.method() + " " + request.url().text())));
    assertThat(send(request("PROPFIND", target)).body().text())
        .isEqualTo("PROPFIND " + base + target);
  }

  @Test
  void headersKeepTheirOrderRepeatsAndValues() {
    Headers headers =
        Headers.of(
            "X-B",
            "1",
            "X-A",
            "a, b",
            "X-B",
            "2",
            "X-Empty",
            "",
            "X-Latin",
            "caf\u00e9",
            "X-Big",
            "x".repeat(16 * 1024));
    answer(request -> Response.of(200).withHeaders(request.headers().without("Host")));
    assertThat(send(request("GET", "/").withHeaders(headers)).headers().without("Content-Length"))
        .isEqualTo(headers);
  }

  @Test
  void aHeaderBeyondLatin1TravelsAsUtf8() {
    answer(
        request ->
            Response.ok(Body.wrap(request.header("X-Name").orElseThrow().getBytes(ISO_8859_1))));
    assertThat(send(request("GET", "/").withHeader("X-Name", "\u65e5\u672c")).body().text())
        .isEqualTo("\u65e5\u672c");
  }

  @Test
  void aHostHeaderNamesTheVirtualHost() {
    answer(
        request ->
            Response.ok(Body.text(request.url().host() + " " + request.headers().all("Host"))));
    assertThat(send(request("GET", "/").withHeader("Host", "shop.test")).body().text())
        .isEqualTo("shop.test [shop.test]");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 1024, 65_536, 65_537, 3_000_000})
  void bodiesArriveByteForByteWithOrWithoutALength(int size) {
    byte[] bytes = random(size);
    connect(request -> completedFuture(Response.ok(request.body())));
    for (Body body :
        List.of(
            Body.bytes(bytes),
            Body.stream(new ByteArrayInputStream(bytes)),
            Body.stream(new ByteArrayInputStream(bytes), size))) {
      assertThat(send(request("POST", "/").withBody(body)).body().bytes()).isEqualTo(bytes);
    }
  }

  @Test
  void theBodyDecidesTheFramingWhateverTheHeadersSay() {
    answer(
        request ->
            Response.ok(Body.text("four"))
                .withHeader("Content-Length", "99")
                .withHeader("Transfer-Encoding", "chunked"));
    Response response = send(request("GET", "/"));
    assertThat(response.headers().all("Content-Length")).containsExactly("4");
    assertThat(response.header("Transfer-Encoding")).isEmpty();
    assertThat(response.body().text()).isEqualTo("four");
  }

  @Test
  void headKeepsTheLengthAndSendsNoBody() {
    answer(
        request ->
            request.url().path().equals("/declared")
                ? Response.of(200).withHeader("Content-Length", "500")
                : Response.ok(Body.text("hello")));
    assertThat(send(request("HEAD", "/declared")).header("Content-Length")).contains("500");
    Response response = send(request("HEAD", "/"));
    assertThat(response.header("Content-Length")).contains("5");
    assertThat(response.body().bytes()).isEmpty();
    assertThat(send(request("GET", "/")).body().text()).isEqualTo("hello");
  }

  @ParameterizedTest
  @ValueSource(ints = {204, 304})
  void aStatusWithoutABodySendsNoneAndClosesTheOneGiven(int status) {
    Feed feed = new Feed();
    answer(
        request ->
            request.url().path().equals("/next")
                ? Response.ok(Body.text("next"))
                : Response.of(status, Body.stream(feed)));
    Response response = send(request("GET", "/"));
    assertThat(response.status()).isEqualTo(status);
    assertThat(response.body().bytes()).isEmpty();
    feed.awaitCancel();
    assertThat(send(request("GET", "/next")).body().text()).isEqualTo("next");
  }

  @Test
  void trailersFollowTheBodyBothWays() {
    answer(request -> Response.ok(request.body()));
    Body body = Body.text("data").withTrailers(() -> Headers.of("X-Sum", "42"));
    Response response = send(request("POST", "/").withBody(body));
    assertThat(response.body().text()).isEqualTo("data");
    assertThat(response.body().trailers()).isEqualTo(Headers.of("X-Sum", "42"));
  }

  @Test
  void expectSendsTheBodyOnlyIfTheHandlerReadsIt() {
    connect(
        request ->
            completedFuture(
                request.url().path().equals("/no")
                    ? Response.of(403)
                    : Response.ok(request.body())));
    Request asking = request("PUT", "/").withHeader("Expect", "100-continue");
    assertThat(send(asking.withBody(Body.text("data"))).body().text()).isEqualTo("data");
    assertThat(
            send(asking.withUrl(Url.of(base + "/no")).withBody(Body.stream(new Feed()))).status())
        .isEqualTo(403);
    assertThat(send(asking.withBody(Body.text("again"))).body().text()).isEqualTo("again");
  }

  @Test
  void piecesFlowBothWaysBeforeEitherBodyEnds() throws Exception {
    connect(request -> completedFuture(Response.ok(request.body())));
    Feed upload = new Feed();
    try (InputStream in =
        await(start(request("POST", "/").withBody(Body.stream(upload)))).body().inputStream()) {
      for (String piece : List.of("one", "two")) {
        upload.send(piece);
        assertThat(new String(in.readNBytes(3), UTF_8)).isEqualTo(piece);
      }
      upload.end();
      assertThat(in.read()).isEqualTo(-1);
    }
  }

  @Test
  void aSlowReaderHoldsTheSourceBack() throws Exception {
    AtomicLong produced = new AtomicLong();
    InputStream endless =
        new InputStream() {
          @Override
          public int read() {
            throw new UnsupportedOperationException();
          }

          @Override
          public int read(byte[] into, int offset, int length) {
            produced.addAndGet(length);
            return length;
          }
        };
    answer(
        request ->
            Response.ok(
                request.url().path().equals("/other")
                    ? Body.wrap(new byte[100_000])
                    : Body.stream(endless)));
    try (Response response = await(start(request("GET", "/")))) {
      // Other calls go on meanwhile, and give a source without brakes the time to run away.
      for (int i = 0; i < 200; i++) {
        assertThat(send(request("GET", "/other")).body().length()).isEqualTo(100_000);
      }
      assertThat(produced).hasValueLessThan(16 << 20);
      assertThat(response.body().inputStream().readNBytes(20 << 20)).hasSize(20 << 20);
    }
  }

  @ParameterizedTest
  @ValueSource(longs = {-1, 100})
  void anAnswerCutShortNeverLooksComplete(long length) throws Exception {
    Feed feed = new Feed();
    answer(request -> Response.ok(Body.stream(feed, length)));
    try (Logs unused = Logs.capture("dev.understudy.transport.server");
        InputStream in = await(start(request("GET", "/"))).body().inputStream()) {
      feed.send("half");
      assertThat(in.readNBytes(4)).hasSize(4);
      feed.fail(new IOException("the disk is gone"));
      assertThatThrownBy(in::read)
          .hasCauseInstanceOf(ConnectionLostException.class)
          .hasMessageContaining("cut short");
    }
  }

  @Test
  void aBodyShorterThanItsDeclaredLengthIsCutShort() {
    answer(request -> Response.ok(Body.stream(new ByteArrayInputStream(new byte[3]), 10)));
    try (Logs unused = Logs.capture("dev.understudy.transport.server")) {
      assertThatThrownBy(() -> send(request("GET", "/")))
          .isInstanceOf(ConnectionLostException.class);
    }
  }

  @Test
  void cancellingACallStopsTheHandler() {
    CompletableFuture<Request> seen = new CompletableFuture<>();
    CompletableFuture<Response> work = new CompletableFuture<>();
    connect(
        request -> {
          seen.complete(request);
          return work;
        });
    CompletableFuture<Integer> call = start(request("GET", "/")).thenApply(Response::status);
    CompletableFuture<Throwable> told = new CompletableFuture<>();
    await(seen).cancellation().onCancel(told::complete);
    call.cancel(true);
    assertThat(await(told)).isNotNull();
    assertThat(catchThrowable(() -> await(work))).isInstanceOf(CancellationException.class);
  }

  @Test
  void closingAnUnreadStreamStopsItsSource() {
    Feed feed = new Feed();
    answer(request -> Response.ok(Body.stream(feed)));
    await(start(request("GET", "/"))).close();
    feed.awaitCancel();
  }

  @Test
  void aCancellationReachesABodyThatIsBeingRead() {
    Feed feed = new Feed();
    answer(request -> Response.ok(Body.stream(feed)));
    Cancellation cancellation = Cancellation.create();
    CompletableFuture<Body> body =
        await(start(request("GET", "/").withCancellation(cancellation))).body().buffer();
    cancellation.cancel(new CallTimeoutException("too late"));
    assertThatThrownBy(() -> await(body)).isInstanceOf(CallTimeoutException.class);
    feed.awaitCancel();
  }

  @Test
  void aFailingHandlerGivesAPlain500AndIsLogged() throws Exception {
    connect(
        request -> {
          throw new IllegalStateException("secret detail");
        });
    try (Logs logs = Logs.capture("dev.understudy.transport.server")) {
      Response response = send(request("GET", "/?api_key=hunter2"));
      assertThat(response.status()).isEqualTo(500);
      assertThat(response.body().text()).isEqualTo("Internal Server Error\n");
      assertThat(logs.next()).contains("secret detail").doesNotContain("hunter2");
    }
  }

  @Test
  void aMalformedBodyIsTheCallersFaultOnlyIfItIsTheRequests() {
    answer(
        request ->
            Response.ok(
                Body.json(
                    (request.url().path().equals("/mine")
                            ? request.body()
                            : Response.ok(Body.text("{")).body())
                        .json(Object.class))));
    assertThat(send(request("POST", "/mine").withBody(Body.text("{"))).status()).isEqualTo(400);
    try (Logs unused = Logs.capture("dev.understudy.transport.server")) {
      assertThat(send(request("POST", "/theirs")).status()).isEqualTo(500);
    }
  }

  @Test
  void anUploadPastTheBufferLimitIsRefusedAndServingGoesOn() {
    answer(request -> Response.of(204));
    Response response =
        send(
            request("POST", "/")
                .withBody(Body.stream(new ByteArrayInputStream(new byte[17 << 20]))));
    assertThat(response.status()).isEqualTo(413);
    assertThat(response.body().text()).contains("buffered-body limit");
    assertThat(send(request("GET", "/")).status()).isEqualTo(204);
  }

  @ParameterizedTest
  @org.junit.jupiter.params.provider.EnumSource
  void aWireFaultIsALostConnection(WireFault fault) {
    answer(request -> Response.of(200).withAttribute(WireFault.KEY, fault));
    assertThatThrownBy(() -> send(request("GET", "/"))).isInstanceOf(ConnectionLostException.class);
  }

  @Test
  void attributesDoNotCross() {
    Attribute<String> key = Attribute.named("key");
    answer(
        request ->
            Response.of(request.attribute(key).isEmpty() ? 200 : 400).withAttribute(key, "inside"));
    Response response = send(request("GET", "/").withAttribute(key, "outside"));
    assertThat(response.status()).isEqualTo(200);
    assertThat(response.attribute(key)).isEmpty();
  }

  @Test
  void manyCallsAtOnceEachGetTheirOwnAnswer() {
    answer(request -> Response.ok(request.body()));
    List<CompletableFuture<Response>> calls =
        IntStream.range(0, 400)
            .mapToObj(
                i ->
                    start(request("POST", "/").withBody(Body.text("call " + i)))
                        .thenCompose(Response::buffer))
            .toList();
    for (int i = 0; i < calls.size(); i++) {
      assertThat(await(calls.get(i)).body().text()).isEqualTo("call " + i);
    }
  }
}
