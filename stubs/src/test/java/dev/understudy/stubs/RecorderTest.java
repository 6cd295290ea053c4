package dev.understudy.stubs;

import static dev.understudy.stubs.RecordingStudio.answer;
import static dev.understudy.stubs.RecordingStudio.call;
import static dev.understudy.stubs.RecordingStudio.everything;
import static dev.understudy.stubs.RecordingStudio.files;
import static dev.understudy.stubs.RecordingStudio.json;
import static dev.understudy.stubs.RecordingStudio.noise;
import static dev.understudy.stubs.RecordingStudio.post;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.HttpException;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.proxy.Forwarder;
import dev.understudy.stubs.internal.record.RecordingRules;
import dev.understudy.stubs.internal.record.RecordingSession;
import dev.understudy.testing.Feed;
import dev.understudy.testing.Logs;
import dev.understudy.testing.RawSocket;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RecorderTest {
  private static final Request GET = Request.get("http://service.test/users/42");

  @TempDir Path folder;
  private final BlockingQueue<Recording> recordings = new LinkedBlockingQueue<>();

  private Recorder recorder() {
    return Recorder.builder(folder).listener(recordings::add).build();
  }

  private Recording next() throws InterruptedException {
    return requireNonNull(recordings.poll(10, TimeUnit.SECONDS));
  }

  private static Response start(Recorder recorder, Response answer) {
    return recorder.apply(GET, request -> completedFuture(answer)).toCompletableFuture().join();
  }

  @Test
  void aMethodSentInLowerCaseReplaysAndIsNoProblem() throws InterruptedException {
    Request patch = Request.of("patch", "http://service.test/users/42");
    try (Recorder recorder = recorder()) {
      recorder
          .apply(patch, request -> completedFuture(Response.of(204)))
          .toCompletableFuture()
          .join()
          .close();
      assertThat(next().file()).isPresent();
    }
    try (Stubs stubs = Stubs.load(folder)) {
      assertThat(stubs.problems()).isEmpty();
      assertThat(stubs.handle(patch).toCompletableFuture().join().status()).isEqualTo(204);
    }
  }

  @Test
  void namesFilesAfterTheCallAndWritesThemToBeRead() throws IOException {
    try (RecordingStudio studio = new RecordingStudio(folder)) {
      studio.record(Request.get("/users/42?api_key=hunter2"), json("{\"name\":\"Ann\"}"));
      assertThat(studio.last().toString())
          .matches("GET /users/42\\?api_key=\\*\\*\\* 200 recorded as get-users-42-\\w{8}\\.json");
      assertThat(studio.last().file().orElseThrow())
          .content()
          .contains("\"jsonBody\": {\n      \"name\": \"Ann\"");
      studio.record(
          post(
              "/shop",
              "text/xml",
              "<s:Envelope xmlns:s='urn:s'><s:Body><GetPrice/></s:Body></s:Envelope>"),
          "1");
      studio.record(
          Request.get("/caf%C3%A9/CON:*%5C" + "x".repeat(500)), answer("image/png", noise(10, 1)));
    }
    assertThat(
            files(folder).stream()
                .map(name -> name.replaceAll("-[0-9a-f]{8,}", "").replaceAll("x{9,}", "x")))
        .containsExactly(
            "__files/get-cafe-con-x.png",
            "mappings/get-cafe-con-x.json",
            "mappings/get-users-42.json",
            "mappings/post-shop-get-price.json");
  }

  @Test
  void savesAnIdenticalAnswerOnceAlthoughItsDateAndTheRequestsSpellingChange() throws IOException {
    try (RecordingStudio studio = new RecordingStudio(folder)) {
      studio.record(
          post("/a", "application/json", "{\"a\":1,\"b\":2}"),
          json("{}").withHeader("Date", "Mon").withHeader("X-Request-Id", "1"));
      studio.record(
          post("/a", "application/json", "{\"b\":2,\"a\":1}"),
          json("{}").withHeader("Date", "Tue").withHeader("X-Request-Id", "2"));
      studio.record(post("/a", "text/xml", "<x:a xmlns:x='urn:a'/>"), "same");
      studio.record(post("/a", "text/xml", "<a xmlns='urn:a'></a>"), "same");
      assertThat(studio.recordings)
          .extracting(Recording::isRepeat)
          .containsExactly(false, true, false, true);
    }
    assertThat(files(folder)).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(longs = {-1, 10})
  void piecesPassButTheEndWaitsForTheStub(long length) throws Exception {
    Feed feed = new Feed();
    try (Recorder recorder = recorder();
        InputStream in =
            start(recorder, Response.ok(Body.stream(feed, length))).body().inputStream()) {
      CompletableFuture<byte[]> first =
          CompletableFuture.supplyAsync(() -> read(in, 5), task -> new Thread(task).start());
      feed.send("first");
      assertThat(first.get(10, TimeUnit.SECONDS)).asString().isEqualTo("first");
      assertThat(files(folder)).isEmpty();

      feed.send("-last").end();
      assertThat(read(in, length < 0 ? 6 : 5)).asString().isEqualTo("-last");
      assertThat(everything(folder)).contains("first-last");
    }
  }

  private static byte[] read(InputStream in, int count) {
    try {
      return in.readNBytes(count);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void aCutAnswerLeavesNothingAndIsReported() throws Exception {
    Feed feed = new Feed();
    try (Recorder recorder = recorder()) {
      Response response = start(recorder, Response.ok(Body.stream(feed)));
      CompletableFuture<Body> body = response.body().buffer();
      feed.send("x".repeat(600_000)).fail(new HttpException("reset"));

      assertThatThrownBy(body::join).hasMessageContaining("reset");
      assertThat(next().problem()).contains("the answer was cut short: reset");
      assertThat(
              response
                  .attribute(Recorder.RECORDING)
                  .orElseThrow()
                  .toCompletableFuture()
                  .join()
                  .file())
          .isEmpty();
    }
    assertThat(files(folder)).isEmpty();
  }

  @Test
  void aCallerThatLeavesStopsTheServiceAndLeavesNothing() throws Exception {
    Feed feed = new Feed();
    CompletableFuture<Response> pending = new CompletableFuture<>();
    try (Recorder recorder = recorder()) {
      start(recorder, Response.ok(Body.stream(feed))).close();
      feed.awaitCancel();
      assertThat(next().problem()).contains("the call was given up before the answer ended");

      recorder.apply(GET, request -> pending).toCompletableFuture().cancel(true);
      assertThat(pending).isCancelled();
    }
    assertThat(files(folder)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anEndlessEventStreamGivesItsWholeEvents(boolean callerLeaves) throws Exception {
    Feed feed = new Feed();
    Recorder recorder = recorder();
    Response response =
        start(recorder, Response.ok(Body.stream(feed).withContentType("text/event-stream")));
    BlockingQueue<ByteBuffer> pieces = new LinkedBlockingQueue<>();
    CompletableFuture<Boolean> reading =
        response.body().fold(true, (any, piece) -> pieces.add(piece));
    feed.send("data: 1\r\n\r\ndata: 2\n\ndata: ha");
    assertThat(pieces.poll(10, TimeUnit.SECONDS)).isNotNull();
    if (callerLeaves) {
      reading.cancel(true);
    } else {
      recorder.close();
    }

    assertThat(next().file().orElseThrow())
        .content()
        .contains(
            "\"body\": \"data: 1\\r\\n\\r\\ndata: 2\\n\\n\"",
            "\"leftOpen\": true",
            "\"bytes\": 11",
            "\"bytes\": 9");
    response.close();
    recorder.close();
  }

  @Test
  void notesWhenEachEventCame() throws Exception {
    AtomicLong now = new AtomicLong(TimeUnit.HOURS.toNanos(1));
    Scheduler clock =
        new Scheduler() {
          @Override
          public Runnable schedule(Duration delay, Runnable task) {
            throw new UnsupportedOperationException();
          }

          @Override
          public long nanoTime() {
            return now.get();
          }
        };
    RecordingSession session =
        new RecordingSession(
            folder,
            new RecordingRules(SecretNames.DEFAULT, false, List.of(), false),
            false,
            result -> {},
            clock);
    Feed feed = new Feed();
    Response events = Response.ok(Body.stream(feed).withContentType("text/event-stream"));
    BlockingQueue<ByteBuffer> pieces = new LinkedBlockingQueue<>();
    CompletableFuture<Boolean> reading =
        session
            .record(GET, request -> completedFuture(events), (response, result) -> response)
            .toCompletableFuture()
            .join()
            .body()
            .fold(true, (any, piece) -> pieces.add(piece));
    for (String piece : List.of("data: 1\n\nda", "ta: 2", "\n\n")) {
      now.addAndGet(TimeUnit.MILLISECONDS.toNanos(100));
      feed.send(piece);
      assertThat(pieces.poll(10, TimeUnit.SECONDS)).isNotNull();
    }
    feed.end();
    reading.get(10, TimeUnit.SECONDS);

    assertThat(everything(folder).replaceAll("\\s", ""))
        .contains("[{\"at\":100,\"bytes\":9},{\"at\":300,\"bytes\":9}]");
  }

  @Test
  void aDiskErrorIsReportedAndTheCallerStillGetsItsAnswer() throws IOException {
    try (RecordingStudio studio = new RecordingStudio(folder)) {
      Files.delete(folder.resolve("mappings"));
      Files.writeString(folder.resolve("mappings"), "not a folder");
      byte[] body = noise(600_000, 1);

      assertThat(studio.record(Request.get("/a"), answer("image/png", body)).body().bytes())
          .isEqualTo(body);
      assertThat(studio.last().problem().orElseThrow())
          .startsWith("cannot write to")
          .contains("mappings is in the way");
    }
    assertThat(files(folder)).containsExactly("mappings");
    assertThatThrownBy(() -> Recorder.into(folder))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContaining("Cannot record into");
  }

  @Test
  void withoutAListenerProblemsAreLogged() throws Exception {
    try (Logs logs = Logs.capture(Recorder.class.getName());
        Recorder recorder = Recorder.into(folder)) {
      start(recorder, Response.ok(Body.stream(new Feed()))).close();
      assertThat(logs.next()).contains("GET /users/42 200 not recorded");
    }
  }

  @Test
  void leavesOutTheProxysOwnErrorsUpgradesAndTunnels() throws IOException {
    try (Recorder recorder = recorder();
        Forwarder forwarder = Forwarder.create()) {
      assertThat(
              call(forwarder.to("http://127.0.0.1:" + RawSocket.freePort()).with(recorder), GET)
                  .status())
          .isEqualTo(502);
      start(recorder, Response.of(101));
      call(
          request -> recorder.apply(request, next -> completedFuture(Response.of(200))),
          GET.withMethod("CONNECT"));
      assertThat(files(folder)).isEmpty();

      start(recorder, Response.of(502));
      assertThat(files(folder)).hasSize(1);
    }
  }

  @Test
  void refreshReplacesRecordingsButLosesNothingThatSomebodyWrote() throws IOException {
    Path edited;
    try (RecordingStudio studio = new RecordingStudio(folder)) {
      studio.record(Request.get("/a"), "old one");
      studio.record(Request.get("/a"), answer("image/png", noise(10, 1)));
      studio.record(Request.get("/untouched"), "other");
      studio.record(Request.get("/edited"), "as recorded");
      edited = studio.last().file().orElseThrow();
    }
    Files.writeString(edited, Files.readString(edited).replace("as recorded", "by a person"));
    Files.writeString(
        folder.resolve("mappings/own.json"),
        "{\"request\":{\"url\":\"/a\"},\"response\":{\"body\":\"handmade\"}}");
    Files.writeString(folder.resolve("mappings/broken.json"), "{");

    try (RecordingStudio studio = new RecordingStudio(Recorder.builder(folder).refresh(true))) {
      studio.record(Request.get("/a"), "new one");
      assertThat(files(folder))
          .noneMatch(name -> name.endsWith(".png") || name.endsWith("-2.json"));
      studio.record(Request.get("/a"), "new two");
      studio.record(Request.get("/edited"), "fresh");
    }
    assertThat(everything(folder))
        .contains("new one", "new two", "other", "handmade", "broken.json")
        .doesNotContain("old one");
    assertThat(edited).content().contains("fresh");
    assertThat(Path.of(edited + ".bak")).content().contains("by a person");
  }

  @Test
  void refreshReplacesEachRecordingOfWhatIsNowOneCall() throws IOException {
    List<Request> calls = List.of(Request.get("/a?x=1&y=2"), Request.get("/a?y=2&x=1"));
    try (RecordingStudio studio = new RecordingStudio(Recorder.builder(folder).exact(true))) {
      calls.forEach(call -> studio.record(call, "outdated"));
    }
    try (RecordingStudio studio = new RecordingStudio(Recorder.builder(folder).refresh(true))) {
      calls.forEach(call -> studio.record(call, "fresh"));
    }

    assertThat(everything(folder)).contains("fresh").doesNotContain("outdated");
  }

  @Test
  void refreshAlsoReplacesARecordingOfTheCallThatHadOtherMatchers() throws IOException {
    Request login = post("/login", "application/json", "{\"password\":\"hunter2\"}");
    try (RecordingStudio studio =
        new RecordingStudio(Recorder.builder(folder).redaction(Redaction.none()))) {
      studio.record(login, Response.ok(Body.text("outdated")).withHeader("Vary", "Origin"));
      studio.record(post("/login", "application/json", "{}"), "another call");
    }
    try (RecordingStudio studio = new RecordingStudio(Recorder.builder(folder).refresh(true))) {
      studio.record(login, "fresh");
    }

    assertThat(everything(folder))
        .contains("fresh", "another call")
        .doesNotContain("outdated", "hunter2");
  }

  @Test
  void sweepsUpAfterADeadProcessOnly() throws IOException {
    Path body;
    try (RecordingStudio studio = new RecordingStudio(folder)) {
      studio.record(Request.get("/orphan"), answer("image/png", noise(10, 1)));
      Files.delete(studio.last().file().orElseThrow());
      body = folder.resolve(files(folder).get(0));
    }
    ProcessHandle self = ProcessHandle.current();
    String dead = "__files/.understudy-" + self.pid() + "-1000-" + UUID.randomUUID();
    String alive =
        "__files/.understudy-"
            + self.pid()
            + "-"
            + self.info().startInstant().orElseThrow().getEpochSecond()
            + "-"
            + UUID.randomUUID()
            + ".tmp";
    Files.writeString(folder.resolve(dead + ".tmp"), "half");
    Files.writeString(folder.resolve(dead + ".claim.tmp"), body.getFileName().toString());
    Files.writeString(folder.resolve(alive), "half");

    Recorder.into(folder).close();
    assertThat(files(folder)).containsExactly(alive);
  }
}
