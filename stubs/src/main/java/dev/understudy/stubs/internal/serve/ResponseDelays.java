package dev.understudy.stubs.internal.serve;

import dev.understudy.http.Body;
import dev.understudy.http.Cancellation;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.stream.PacedStream;
import dev.understudy.stubs.internal.model.ReplyOptions;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;

/** Slow answers that hold no thread. */
final class ResponseDelays {
  private ResponseDelays() {}

  static CompletableFuture<Response> delay(
      Response response, long millis, Cancellation cancellation, Scheduler scheduler) {
    CompletableFuture<Response> due = new CompletableFuture<>();
    Runnable stopTimer =
        scheduler.schedule(Duration.ofMillis(millis), () -> due.complete(response));
    cancellation.onCancel(due::completeExceptionally);
    due.whenComplete(
        (sent, failure) -> {
          if (failure != null) {
            stopTimer.run();
            response.close();
          }
        });
    return due;
  }

  /** The same answer with its body in equal chunks, each after its share of the time. */
  static Response dribble(Response response, ReplyOptions.Dribble dribble, Scheduler scheduler) {
    Body body = response.body();
    if (body.length() == 0) {
      return response;
    }
    return response
        .withBody(
            body.withStream(
                subscriber ->
                    new DribbledStream(subscriber, body.length(), dribble, scheduler)
                        .start(body.publisher()),
                body.length()))
        .withHeaders(response.headers());
  }

  private static final class DribbledStream extends PacedStream {
    private final Scheduler scheduler;
    private final Duration pause;
    private final boolean lengthKnown;
    private long chunksLeft;
    private long bytesLeft;

    DribbledStream(
        Flow.Subscriber<? super ByteBuffer> subscriber,
        long length,
        ReplyOptions.Dribble dribble,
        Scheduler scheduler) {
      super(subscriber);
      this.scheduler = scheduler;
      lengthKnown = length >= 0;
      bytesLeft = length;
      chunksLeft = lengthKnown ? Math.min(dribble.chunks(), length) : dribble.chunks();
      pause = Duration.ofMillis(dribble.totalMillis()).dividedBy(chunksLeft);
    }

    /** Without a known length, the pieces are paced as they come. */
    @Override
    protected long nextPortion(int atHand) {
      pause(scheduler, pause);
      if (chunksLeft <= 1) {
        return Long.MAX_VALUE;
      }
      long size = lengthKnown ? bytesLeft / chunksLeft : atHand;
      chunksLeft--;
      bytesLeft -= size;
      return size;
    }
  }
}
