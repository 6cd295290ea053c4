package dev.understudy.stubs;

import static dev.understudy.stubs.RecordingStudio.call;
import static dev.understudy.stubs.RecordingStudio.everything;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.HttpException;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.stubs.internal.record.RecordingRules;
import dev.understudy.stubs.internal.record.RecordingSession;
import dev.understudy.testing.Feed;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Exchanges in which one side is done before the other's message has ended. */
class EarlyEndTest {
  @TempDir Path folder;
  private final BlockingQueue<Runnable> timers = new LinkedBlockingQueue<>();
  private final BlockingQueue<String> received = new LinkedBlockingQueue<>();
  private final Feed service = new Feed();

  /** Starts reading a chunked answer whose first piece is held back, on a clock that stands. */
  private CompletableFuture<Boolean> readChunks() throws Exception {
    Scheduler byHand =
        new Scheduler() {
          @Override
          public Runnable schedule(Duration delay, Runnable task) {
            timers.add(task);
            return () -> timers.remove(task);
          }

          @Override
          public long nanoTime() {
            return 0;
          }
        };
    CompletableFuture<Response> answer =
        new RecordingSession(
                folder,
                new RecordingRules(SecretNames.DEFAULT, false, List.of(), false),
                false,
                result -> {},
                byHand)
            .record(
                Request.get("/refs"),
                request -> completedFuture(Response.ok(Body.stream(service))),
                (response, result) -> response)
            .toCompletableFuture();
    service.send("first");
    Body body = answer.get(10, SECONDS).body();
    timers.clear();
    return body.fold(true, (any, piece) -> received.add(UTF_8.decode(piece).toString()));
  }

  @Test
  void aCallerGetsTheLastChunkOnlyAfterTheStubIsSaved() throws Exception {
    CompletableFuture<Boolean> reading = readChunks();
    service.send("-last");
    assertThat(received.poll(10, SECONDS)).isEqualTo("first");
    assertThat(received).isEmpty();

    service.end();

    assertThat(received.poll(10, SECONDS)).isEqualTo("-last");
    assertThat(everything(folder)).contains("first-last");
    reading.get(10, SECONDS);
  }

  @Test
  void afterOnePauseChunksPassAtOnce() throws Exception {
    CompletableFuture<Boolean> reading = readChunks();
    timers.poll(10, SECONDS).run();
    assertThat(received.poll(10, SECONDS)).isEqualTo("first");

    service.send("second");

    assertThat(received.poll(10, SECONDS)).isEqualTo("second");
    service.end();
    reading.get(10, SECONDS);
  }

  @Test
  void aChunkThatIsHeldBackComesBeforeAFailure() throws Exception {
    CompletableFuture<Boolean> reading = readChunks();

    service.fail(new HttpException("reset"));

    assertThatThrownBy(() -> reading.get(10, SECONDS)).hasMessageContaining("reset");
    assertThat(received).containsExactly("first");
  }

  @Test
  void aChallengeBeforeTheBodyAnswersAnyBody() {
    recordUnread(upload(100_000), 401);

    assertThat(statusOf(upload(7))).isEqualTo(401);
    assertThat(statusOf(upload(100).withHeader("Authorization", "Basic YTpi"))).isEqualTo(404);
  }

  @Test
  void aRefusalInPlaceOfA100AnswersBodiesOfThatLength() {
    recordUnread(upload(100).withHeader("Expect", "100-continue"), 413);

    assertThat(statusOf(upload(100))).isEqualTo(413);
    assertThat(statusOf(upload(7))).isEqualTo(404);
  }

  private static Request upload(int length) {
    return Request.of("PUT", "/file")
        .withBody(Body.text("x".repeat(length)))
        .withHeader("Content-Length", Integer.toString(length));
  }

  private void recordUnread(Request upload, int status) {
    Body unsent = upload.body().withStream(new Feed(), upload.body().length());
    try (Recorder recorder = Recorder.into(folder)) {
      call(
          request ->
              recorder.apply(
                  request,
                  passed -> {
                    passed.body().close();
                    return completedFuture(Response.of(status));
                  }),
          upload.withBody(unsent).withHeaders(upload.headers()));
    }
  }

  private int statusOf(Request request) {
    try (Stubs stubs = Stubs.builder().root(folder).watch(false).build()) {
      return call(stubs, request).status();
    }
  }
}
