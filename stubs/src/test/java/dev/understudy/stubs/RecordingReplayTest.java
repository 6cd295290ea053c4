package dev.understudy.stubs;

import static dev.understudy.stubs.RecordingStudio.answer;
import static dev.understudy.stubs.RecordingStudio.call;
import static dev.understudy.stubs.RecordingStudio.files;
import static dev.understudy.stubs.RecordingStudio.gzip;
import static dev.understudy.stubs.RecordingStudio.json;
import static dev.understudy.stubs.RecordingStudio.noise;
import static dev.understudy.stubs.RecordingStudio.post;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.proxy.Forwarder;
import dev.understudy.proxy.internal.ProxyAttributes;
import dev.understudy.server.Server;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.replay.ReplayRules;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The contract, and what our own server replays beyond it. */
class RecordingReplayTest extends RecordingContract {
  private StubServer server;

  @Override
  String serve(Path folder) {
    server =
        StubServer.start(Stubs.builder().root(folder).watch(false).globalTemplating(true).build());
    assertThat(server.stubs().problems()).isEmpty();
    return server.url();
  }

  @Override
  void stopServing() {
    server.close();
  }

  @Test
  void recordsThroughAProxyAndReplaysWithTheServiceGone() {
    try (Server service = Server.start(request -> completedFuture(json("{\"name\":\"Ann\"}")))) {
      // docs:start recorder
      try (Forwarder forwarder = Forwarder.create();
          Recorder recorder = Recorder.into(folder);
          Server proxy = Server.start(forwarder.to(service.url()).with(recorder));
          Client client = Client.create()) {
        client.url(proxy.url() + "/users/42").get().join();
      }
      // docs:end recorder
    }
    assertThat(text(Request.get("/users/42"))).isEqualTo("{\"name\":\"Ann\"}");
  }

  @Test
  void keepsTheOrderOfHeadersTheirBracesAndTrailers() {
    Headers headers = Headers.of("A", "1", "b", "{{now}}", "a", "3", "C", "caf\u00e9");
    Response live =
        studio.record(
            Request.get("/h"), Response.ok(Body.bytes(new byte[] {'x'})).withHeaders(headers));
    studio.record(
        Request.get("/t"),
        Response.ok(
            Body.stream(Body.text("x").publisher())
                .withTrailers(() -> Headers.of("Checksum", "1"))));

    assertThat(replay(Request.get("/h")).headers()).isEqualTo(live.headers());
    assertThat(replay(Request.get("/t")).body().trailers()).isEqualTo(Headers.of("Checksum", "1"));
  }

  @Test
  void givesTheOriginalGzipBytesUntilTheStubIsEdited() throws IOException {
    Response coded =
        answer("text/plain", gzip("hello".getBytes(UTF_8)))
            .withHeader("Content-Encoding", "gzip")
            .withHeader("ETag", "\"1\"");
    Request request = Request.get("/a").withHeader("Accept-Encoding", "gzip");
    Request other = request.withUrl(Url.of("/b"));
    Response live = studio.record(request, coded);
    studio.record(other, coded);
    Path file = studio.last().file().orElseThrow();
    Files.writeString(file, Files.readString(file).replace("hello", "howdy"));

    assertThat(replay(request).body()).isEqualTo(live.body());
    assertThat(replay(request).headers()).isEqualTo(live.headers());
    assertThat(text(other)).isEqualTo("howdy");
  }

  @Test
  void showsTheAddressAtWhichItIsReplayed() {
    studio.record(
        Request.get("/a"),
        json("{\"self\":\"" + studio.url() + "/a\"}").withHeader("Location", studio.url() + "/b"));
    studio.record(
        Request.get("/login?back=" + PercentEncoding.encode(studio.url() + "/home")), "welcome");
    studio.record(
        Request.get("/grant"),
        Response.of(302).withHeader("Location", "/b?iss=" + PercentEncoding.encode(studio.url())));

    assertThat(text(Request.get("/a"))).isEqualTo("{\"self\":\"" + replayUrl() + "/a\"}");
    assertThat(replay(Request.get(replayUrl() + "/a")).header("Location"))
        .contains(replayUrl() + "/b");
    assertThat(replay(Request.get(replayUrl() + "/grant")).header("Location"))
        .contains("/b?iss=" + PercentEncoding.encode(replayUrl()));
    assertThat(text(Request.get("/login?back=" + PercentEncoding.encode(replayUrl() + "/home"))))
        .isEqualTo("welcome");
  }

  @Test
  void aSoapReplyRelatesToTheNewMessage() {
    Function<String, Request> request =
        id ->
            post(
                "/soap",
                "text/xml",
                "<e xmlns:a='http://www.w3.org/2005/08/addressing'><a:MessageID>"
                    + id
                    + "</a:MessageID></e>");
    Function<String, String> reply =
        id ->
            "<e><RelatesTo xmlns='http://www.w3.org/2005/08/addressing'>" + id + "</RelatesTo></e>";
    Stream.of("urn:1", "urn:2")
        .forEach(
            id ->
                studio.record(
                    request.apply(id), Response.ok(Body.text(reply.apply(id), "text/xml"))));

    assertThat(studio.last().isRepeat()).isTrue();
    assertThat(text(request.apply("urn:$1-longer"))).isEqualTo(reply.apply("urn:$1-longer"));
  }

  @Test
  void tellsBigRequestsApartByTheirContent() throws IOException {
    String big = "{\"password\":\"%s\",\"data\":\"%s" + "x".repeat(1_100_000) + "\"}";
    studio.record(Request.post("/big", Body.wrap(noise(1_500_000, 1))), "one");
    studio.record(Request.post("/big", Body.wrap(noise(1_500_000, 2))), "two");
    studio.record(post("/big", "application/json", big.formatted("hunter2", "a")), "json");
    studio.record(mtom("first", noise(1_500_000, 1)), "mtom");

    assertThat(text(Request.post("/big", Body.wrap(noise(1_500_000, 2))))).isEqualTo("two");
    assertThat(text(Request.post("/big", Body.wrap(noise(1_500_000, 1))))).isEqualTo("one");
    assertThat(text(Request.post("/big", Body.wrap(noise(1_500_000, 3))))).isEqualTo("miss");
    assertThat(text(post("/big", "application/json", big.formatted("another one", "a"))))
        .isEqualTo("json");
    assertThat(text(post("/big", "application/json", big.formatted("hunter2", "b"))))
        .isEqualTo("miss");
    assertThat(text(mtom("second", noise(1_500_000, 1)))).isEqualTo("mtom");
    assertThat(text(mtom("first", noise(1_500_000, 2)))).isEqualTo("miss");
  }

  @Test
  void aSequenceGoesOnInAnExistingFolder() {
    Stream.of("new", "wait", "wait").forEach(answer -> studio.record(Request.get("/job"), answer));
    try (RecordingStudio later = new RecordingStudio(folder)) {
      Stream.of("wait", "done").forEach(answer -> later.record(Request.get("/job"), answer));
    }
    assertThat(Stream.generate(() -> text(Request.get("/job"))).limit(5))
        .containsExactly("new", "wait", "wait", "wait", "done");
  }

  @Test
  void aRepeatLeavesALinkedCopyAlone(@TempDir Path backup) throws IOException {
    studio.record(Request.get("/job"), "wait");
    Path file = folder.resolve(RecordingStudio.files(folder).get(0));
    Path copy = Files.createLink(backup.resolve("job.json"), file);

    studio.record(Request.get("/job"), "wait");
    studio.record(Request.get("/job"), "wait");

    assertThat(copy).content().contains("\"times\": 1");
    assertThat(file).content().contains("\"times\": 3");
  }

  @Test
  void concurrentAnswersAreEachReplayedOnce() {
    AtomicInteger counter = new AtomicInteger();
    Handler service =
        request -> completedFuture(Response.ok(Body.text("n" + counter.getAndIncrement() / 2)));
    try (Recorder recorder = Recorder.into(folder)) {
      Stream.generate(() -> recorder.apply(Request.get("/count"), service).toCompletableFuture())
          .limit(30)
          .toList()
          .forEach(CompletableFuture::join);
    }
    assertThat(Stream.generate(() -> text(Request.get("/count"))).limit(30))
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(0, 30).mapToObj(i -> "n" + i / 2).toList());
  }

  @Test
  void recordsPerHostForAForwardProxy() throws IOException {
    Handler service = request -> completedFuture(Response.ok(Body.text(request.url().origin())));
    List<String> origins =
        List.of("https://a.test", "https://b.test", "http://b.test", "http://b.test:81");
    try (Recorder recorder =
        Recorder.builder(folder).perHost(true).matchHeader("X-Tenant").build()) {
      origins.forEach(origin -> call(service.with(recorder), Request.get(origin + "/x")));
    }
    assertThat(files(folder))
        .extracting(name -> name.split("/", -1)[1])
        .containsExactly("a-test-443", "b-test-443", "b-test-80", "b-test-81");
    try (Stubs stubs = Stubs.load(folder)) {
      origins.forEach(
          origin ->
              assertThat(call(stubs, Request.get(origin + "/x")).body().text()).isEqualTo(origin));
      assertThat(call(stubs, Request.get("https://c.test/x")).status()).isEqualTo(404);
      assertThat(call(stubs, Request.get("https://a.test/x").withHeader("X-Tenant", "1")).status())
          .isEqualTo(404);
    }
  }

  @Test
  void aCallThroughAForwardProxyIsTiedToItsHostAndAnotherIsNot() {
    Handler service = request -> completedFuture(Response.ok(Body.text(request.url().host())));
    try (Recorder recorder = Recorder.into(folder)) {
      call(
          service.with(recorder),
          Request.get("https://named.test/x").withAttribute(ProxyAttributes.NAMED, true));
      call(service.with(recorder), Request.get("http://localhost:8080/x"));
    }
    try (Stubs stubs = Stubs.load(folder)) {
      assertThat(call(stubs, Request.get("https://named.test/x")).body().text())
          .isEqualTo("named.test");
      assertThat(call(stubs, Request.get("http://localhost:9090/x")).body().text())
          .isEqualTo("localhost");
    }
  }

  @Test
  void replaysEventByEvent() {
    studio.record(
        Request.get("/events"),
        Response.ok(
            Body.stream(Body.text("data: {\"token\":\"a\"}\n\n: ping\r\rdata: 3").publisher())
                .withContentType("text/event-stream")));

    try (Stubs stubs = Stubs.load(folder)) {
      Body body =
          stubs.handle(Request.get("http://a.test/events")).toCompletableFuture().join().body();
      assertThat(body.fold("", (all, piece) -> all + UTF_8.decode(piece) + "|").join())
          .isEqualTo("data: {\"token\":\"REDACTED\"}\n\n|: ping\r\r|data: 3|");
    }
  }

  @Test
  void replaysEventsAtTheirRecordedTimesOnRequest() {
    Deque<Runnable> timers = new ArrayDeque<>();
    List<String> seen = new ArrayList<>();
    Scheduler clock =
        new Scheduler() {
          private long now;

          @Override
          public Runnable schedule(Duration delay, Runnable task) {
            timers.add(
                () -> {
                  now += delay.toNanos();
                  task.run();
                });
            return () -> {};
          }

          @Override
          public long nanoTime() {
            return now;
          }
        };
    ReplayRules replay =
        ReplayRules.of(
            Json.read(
                "{'understudy':{'timing':[{'at':0,'bytes':3},{'at':500,'bytes':3},{'at':700,'bytes':3}]}}",
                Limits.defaults()));
    CompletableFuture<Boolean> read =
        replay
            .answer(Request.get("/"), Response.ok(Body.text("a\n\nb\n\nc\n\n")), true, clock)
            .toCompletableFuture()
            .join()
            .body()
            .fold(
                true,
                (any, piece) ->
                    seen.add(UTF_8.decode(piece).charAt(0) + "@" + clock.nanoTime() / 1_000_000));
    while (!timers.isEmpty()) {
      timers.remove().run();
    }

    assertThat(seen).containsExactly("a@0", "b@500", "c@700");
    assertThat(read).isCompleted();
  }
}
