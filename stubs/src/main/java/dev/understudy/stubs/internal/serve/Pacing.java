package dev.understudy.stubs.internal.serve;

import dev.understudy.http.Body;
import dev.understudy.http.Cancellation;
import dev.understudy.http.Response;
import dev.understudy.http.internal.Inlet;
import dev.understudy.http.internal.Outlet;
import dev.understudy.http.internal.Scheduler;
import dev.understudy.stubs.internal.model.Reply;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** Slow answers that hold no thread. */
final class Pacing {
  private Pacing() {}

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
  static Response dribble(Response response, Reply.Dribble dribble, Scheduler scheduler) {
    Body body = response.body();
    if (body.length() == 0) {
      return response;
    }
    return response
        .withBody(
            body.withStream(
                subscriber -> new Drip(subscriber, body, dribble, scheduler).start(),
                body.length()))
        .withHeaders(response.headers());
  }

  private static final class Drip extends Outlet<ByteBuffer> {
    private final Inlet inlet = new Inlet(this::signal);
    private final Body body;
    private final Scheduler scheduler;
    private final Duration pause;
    private long chunksLeft;
    private long bytesLeft;
    private ByteBuffer piece = ByteBuffer.allocate(0);
    private long allowance;
    private volatile boolean pausing;
    private Runnable stopTimer = () -> {};

    Drip(
        Flow.Subscriber<? super ByteBuffer> subscriber,
        Body body,
        Reply.Dribble dribble,
        Scheduler scheduler) {
      super(subscriber);
      this.body = body;
      this.scheduler = scheduler;
      bytesLeft = body.length();
      chunksLeft = bytesLeft < 0 ? dribble.chunks() : Math.min(dribble.chunks(), bytesLeft);
      pause = Duration.ofMillis(dribble.totalMillis()).dividedBy(chunksLeft);
    }

    void start() {
      open();
      body.publisher().subscribe(inlet);
    }

    @Override
    protected @Nullable ByteBuffer poll() {
      if (!piece.hasRemaining()) {
        ByteBuffer next = inlet.poll();
        if (next == null) {
          return null;
        }
        piece = next.slice();
      }
      if (!pausing && allowance == 0) {
        // Without a known length, the pieces are paced as they come.
        allowance =
            chunksLeft <= 1
                ? Long.MAX_VALUE
                : bytesLeft < 0 ? piece.remaining() : bytesLeft / chunksLeft;
        chunksLeft--;

        pausing = true;
        stopTimer =
            scheduler.schedule(
                pause,
                () -> {
                  pausing = false;
                  signal();
                });
      }
      if (pausing) {
        return null;
      }
      int count = (int) Math.min(allowance, piece.remaining());
      ByteBuffer part = piece.slice(piece.position(), count);
      piece.position(piece.position() + count);
      allowance -= count;
      bytesLeft -= count;
      return part;
    }

    @Override
    protected boolean isExhausted() {
      return !piece.hasRemaining() && inlet.isExhausted();
    }

    @Override
    protected void release(@Nullable Throwable failure) {
      stopTimer.run();
      inlet.cancel();
    }
  }
}
