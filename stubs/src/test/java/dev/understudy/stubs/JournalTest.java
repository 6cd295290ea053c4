package dev.understudy.stubs;

import static dev.understudy.stubs.Match.get;
import static dev.understudy.stubs.Match.post;
import static dev.understudy.stubs.Served.next;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.testing.Feed;
import dev.understudy.testing.RawSocket;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.SubmissionPublisher;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JournalTest {
  @Test
  void aFailedVerificationShowsTheNearestCallsAndWhatDiffers() {
    try (Served served = new Served()) {
      served.stubs.on(post("/orders")).named("order").reply(201);
      served.post("/orders", "{\"item\": \"tea\"}");
      served.get("/order");
      assertThatThrownBy(
              () -> served.stubs.verify(post("/orders").body(Is.json("{\"item\": \"coffee\"}"))))
          .isInstanceOf(AssertionError.class)
          .hasMessageContainingAll("at least 1 call to POST /orders", "got 0", "tea", "coffee");
      assertThatThrownBy(() -> served.stubs.verify(0, post("/orders")))
          .hasMessageContainingAll("exactly 0 calls", "got 1", "201 stubbed (order)");
      assertThatThrownBy(() -> served.stubs.verifyInOrder(get("/order"), post("/orders")))
          .hasMessageContaining("a call to POST /orders after the one to GET /order");
      assertThatThrownBy(() -> served.stubs.verifyInOrder(get("/order"), get("/order")))
          .isInstanceOf(AssertionError.class);
      assertThatThrownBy(served.stubs::verifyNoMisses)
          .hasMessageContainingAll("1 call matched no stub", "GET /order", "Nearest stub: order");
      assertThatThrownBy(() -> served.stubs.await(get("/never"), Duration.ofMillis(1)))
          .isInstanceOf(AssertionError.class)
          .hasMessageContaining("none came");
    }
  }

  @Test
  void aVerificationThatDroppedCallsCouldChangeSaysSoAndOthersStand() {
    try (Served served = new Served(Stubs.builder().journalEntries(2))) {
      Stubs stubs = served.stubs;
      stubs.on(Match.pathMatching("GET", "/[ab]")).reply(200);
      Stream.of("/a", "/a", "/b").forEach(served::get);
      assertThat(stubs.exchanges())
          .extracting(exchange -> exchange.request().url().path())
          .containsExactly("/a", "/b");
      stubs.verify(get("/a"));
      stubs.verify(1, get("/b"));
      stubs.verifyNoMisses();
      assertThatThrownBy(() -> stubs.verify(1, get("/a")))
          .hasMessageContainingAll("Cannot tell", "dropped 1 older call");
      assertThatThrownBy(() -> stubs.verify(2, get("/a"))).hasMessageContaining("Cannot tell");
      assertThatThrownBy(() -> stubs.verify(0, get("/a"))).hasMessageContaining("but got 1");
      assertThatThrownBy(() -> stubs.exchanges(get("/a")))
          .isInstanceOf(IllegalStateException.class);
      assertThat(served.post("/__admin/requests/count", "{'url': '/a'}").status()).isEqualTo(409);
      assertThat(served.post("/__admin/requests/count?partial=true", "{'url': '/a'}").body().text())
          .contains("\"count\": 1");
      Stream.of("/miss", "/a", "/a").forEach(served::get);
      assertThatThrownBy(stubs::verifyNoMisses).hasMessageContaining("Cannot tell");
      assertThat(served.get("/__admin/requests/unmatched").status()).isEqualTo(409);
      stubs.reset();
      stubs.verify(0, get("/a"));
    }
  }

  @Test
  void aCallDroppedBeforeItsAnswerMayHaveBeenAMiss() {
    try (Stubs stubs = Stubs.builder().journalEntries(1).build()) {
      stubs.on(get("/a")).reply(200);
      stubs.handle(Request.post("/unfinished", Body.stream(new Feed())));
      stubs.handle(Request.get("/a"));
      assertThatThrownBy(stubs::verifyNoMisses).hasMessageContaining("Cannot tell");
    }
  }

  @Test
  void onlyTheStartOfABigBodyIsKeptAndNotJudgedAsTheWhole() {
    try (Served served = new Served(Stubs.builder().journalBodyBytes(10))) {
      served.stubs.on(post("/u")).reply(200);
      served.post("/u", "x".repeat(500_000) + "end");
      Exchange exchange = served.stubs.exchanges().get(0);
      assertThat(exchange.request().body().text()).isEqualTo("x".repeat(10));
      assertThat(exchange.isRequestWhole()).isFalse();
      served.stubs.verify(1, post("/u"));
      assertThatThrownBy(() -> served.stubs.verify(0, post("/u").body(Is.containing("end"))))
          .hasMessageContainingAll("Cannot tell", "whole body");
    }
  }

  @Test
  void bodiesThatAreStillPassingCountTowardsTheByteBound() throws Exception {
    try (Stubs stubs = Stubs.builder().journalBytes(100_000).build()) {
      stubs.on(Match.any()).reply(200);
      List<Feed> uploads = Stream.generate(Feed::new).limit(20).toList();
      for (Feed upload : uploads) {
        stubs.handle(Request.post("/u", Body.stream(upload)));
        upload.send("x".repeat(30_000));
      }
      assertThat(
              stubs.exchanges().stream()
                  .mapToLong(exchange -> exchange.request().body().length())
                  .sum())
          .isEqualTo(90_000);
      uploads.forEach(Feed::end);
      assertThat(stubs.engine.journal().bytes()).isBetween(90_000L, 100_000L);
    }
  }

  @Test
  void aRemovedStubCountsTowardsTheByteBoundOnceForAllItsCalls() {
    try (Served served = new Served(Stubs.builder().journalBytes(100_000))) {
      Body page = Body.text("p".repeat(30_000));
      Stub first = served.stubs.on(get("/first")).reply(200, page);
      Stub second = served.stubs.on(get("/second")).reply(200, page);
      Stream.of("/first", "/first", "/second", "/second").forEach(served::get);
      first.remove();
      assertThat(served.stubs.exchanges()).hasSize(4);
      second.remove();
      assertThat(served.stubs.exchanges())
          .extracting(exchange -> exchange.request().url().path())
          .containsExactly("/second", "/second");
    }
  }

  @Test
  void awaitReturnsACallOnceItsBodyHasArrived() throws Exception {
    try (Stubs stubs = Stubs.create()) {
      Feed upload = new Feed();
      CompletableFuture<String> body =
          CompletableFuture.supplyAsync(
              () -> stubs.await(post("/u"), Duration.ofSeconds(20)).request().body().text(),
              Threads.workers());
      stubs.handle(Request.post("/u", Body.stream(upload)));
      upload.send("one ").send("two").end();
      assertThat(body.get()).isEqualTo("one two");
    }
  }

  @Test
  void aStreamedAnswerFinishesWithItsBodyAndACutOneHasFailed() throws Exception {
    Feed feed = new Feed();
    try (Served served =
            new Served(
                Stubs.builder()
                    .fallback(request -> completedFuture(Response.ok(Body.stream(feed)))));
        RawSocket caller = RawSocket.connect(served.server.port())) {
      caller.send("GET /events HTTP/1.1\r\nHost: a\r\n\r\n").readHead();
      feed.send("half");
      caller.readUntil("half");
      Exchange exchange = served.stubs.exchanges().get(0);
      assertThat(exchange.isFinished()).isFalse();
      assertThat(exchange.response().orElseThrow().body().text()).isEqualTo("half");
      feed.fail(new IOException("gone"));
      assertThat(next(served.finished).outcome().toString())
          .contains("failed", "cut short", "gone");
      assertThat(exchange.isResponseWhole()).isFalse();
    }
  }

  @Test
  void aRecordedCallSaysSoAndNamesItsFile(@TempDir Path folder) throws Exception {
    Handler real = request -> completedFuture(Response.ok(Body.text("real")));
    try (Recorder recorder = Recorder.into(folder);
        Served served = new Served(Stubs.builder().fallback(real.with(recorder)))) {
      served.get("/thing");
      Outcome outcome = next(served.finished).outcome();
      assertThat(outcome.kind()).isEqualTo("recorded");
      assertThat(folder.resolve("mappings").resolve(outcome.detail())).isRegularFile();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "text/event-stream, true, recorded",
    "text/event-stream, false, forwarded",
    "text/plain, true, failed",
    "text/plain, false, failed"
  })
  void hangingUpIsHowAnEventStreamEndsButCutsAnyOtherAnswer(
      String type, boolean recording, String kind, @TempDir Path folder) throws Exception {
    Feed feed = new Feed();
    Handler real = request -> completedFuture(Response.ok(Body.stream(feed).withContentType(type)));
    try (Recorder recorder = Recorder.into(folder);
        Served served =
            new Served(Stubs.builder().fallback(recording ? real.with(recorder) : real))) {
      try (RawSocket caller = RawSocket.connect(served.server.port())) {
        caller.send("GET /events HTTP/1.1\r\nHost: a\r\n\r\n").readHead();
        feed.send("data: 1\n\n");
        caller.readUntil("data: 1\n\n");
      }
      Exchange exchange = next(served.finished);
      assertThat(exchange.outcome().kind()).isEqualTo(kind);
      assertThat(exchange.isResponseWhole()).isFalse();
    }
  }

  @Test
  void anEventStreamThatItsSourceCutsHasFailed() throws Exception {
    Feed feed = new Feed();
    Response events = Response.ok(Body.stream(feed).withContentType("text/event-stream"));
    try (Served served = new Served(Stubs.builder().fallback(request -> completedFuture(events)));
        RawSocket caller = RawSocket.connect(served.server.port())) {
      caller.send("GET /events HTTP/1.1\r\nHost: a\r\n\r\n").readHead();
      feed.fail(new IOException("gone"));
      assertThat(next(served.finished).outcome().kind()).isEqualTo("failed");
    }
  }

  @Test
  void withTheJournalOffCallsAreStillToldButCannotBeVerified() throws Exception {
    try (Served served = new Served(Stubs.builder().journal(false))) {
      served.stubs.on(get("/a")).named("a").reply(204);
      served.get("/a?token=hunter2");
      assertThat(next(served.finished).toString())
          .matches("GET /a\\?token=\\*\\*\\* -> 204 stubbed \\(a\\) \\d+ ms");
      assertThatThrownBy(() -> served.stubs.verify(0, get("/a")))
          .isInstanceOf(IllegalStateException.class)
          .hasMessageContaining("journal is off");
      assertThat(served.json("/__admin/requests").get("requestJournalDisabled").bool()).isTrue();
    }
  }

  @Test
  void aCallerThatLeavesWithTheLastByteHasHadAWholeAnswer() {
    SubmissionPublisher<ByteBuffer> source = new SubmissionPublisher<>(Runnable::run, 1);
    Body threeBytes = Body.text("abc").withStream(source, 3);
    CompletableFuture<Exchange> finished = new CompletableFuture<>();
    try (source;
        Stubs stubs =
            Stubs.builder()
                .fallback(request -> completedFuture(Response.ok(threeBytes)))
                .onExchange(finished::complete)
                .build()) {
      Response answer = stubs.handle(Request.get("/a")).toCompletableFuture().join();
      answer.body().publisher().subscribe(new LeavesAfterOnePiece());
      source.submit(ByteBuffer.allocate(3));

      Exchange exchange = finished.join();
      assertThat(exchange.outcome().kind()).isEqualTo("forwarded");
      assertThat(exchange.isResponseWhole()).isTrue();
    }
  }

  private static final class LeavesAfterOnePiece implements Flow.Subscriber<ByteBuffer> {
    private Flow.Subscription subscription;

    @Override
    public void onSubscribe(Flow.Subscription subscription) {
      this.subscription = subscription;
      subscription.request(1);
    }

    @Override
    public void onNext(ByteBuffer piece) {
      subscription.cancel();
    }

    @Override
    public void onError(Throwable failure) {}

    @Override
    public void onComplete() {}
  }
}
