package dev.understudy.http.internal.stream;

import dev.understudy.http.Body;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.http.internal.concurrent.Scheduler;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Buffers the start of a body, and returns an equivalent body that includes that start. */
final class BodyLookahead {
  private final Body body;
  private final long most;
  private final boolean peeking;
  private volatile boolean late;
  private final BufferReservation reservation;
  private ByteAccumulator start = new ByteAccumulator();
  private final AtomicInteger signals = new AtomicInteger();
  private volatile Runnable onSignal = this::readAhead;
  private final PullSubscriber upstream = new PullSubscriber(() -> onSignal.run());
  private final CancellableFuture<Body> result =
      new CancellableFuture<>(reason -> upstream.cancel());

  private BodyLookahead(Body body, long most, boolean peeking) {
    this.peeking = peeking;
    this.body = body;
    this.most = most;
    this.reservation = new BufferReservation(body.limits());
    result.whenComplete((read, failure) -> reservation.release());
  }

  static CompletableFuture<Body> read(Body body, long most) {
    BodyLookahead lookahead = new BodyLookahead(body, most, false);
    body.publisher().subscribe(lookahead.upstream);
    return lookahead.result;
  }

  static CompletableFuture<Body> peek(Body body, Duration patience, Scheduler scheduler) {
    BodyLookahead lookahead = new BodyLookahead(body, 0, true);
    Runnable stopTimer =
        scheduler.schedule(
            patience,
            () -> {
              lookahead.late = true;
              lookahead.readAhead();
            });
    lookahead.result.whenComplete((read, failure) -> stopTimer.run());
    body.publisher().subscribe(lookahead.upstream);
    return lookahead.result;
  }

  private void readAhead() {
    if (signals.getAndIncrement() != 0) {
      return;
    }
    for (int seen = 1; seen != 0 && !result.isDone(); seen = signals.addAndGet(-seen)) {
      try {
        for (ByteBuffer piece; start.size() <= most && (piece = upstream.poll()) != null; ) {
          reservation.growTo(peeking ? 0 : start.size() + piece.remaining());
          start.add(piece);
        }
      } catch (RuntimeException e) {
        if (!peeking) {
          start = new ByteAccumulator();
          result.completeExceptionally(e);
          return;
        }
        late = true; // The reader meets the failure again.
      }
      if (start.size() > most || (late && !upstream.isExhausted())) {
        result.succeed(body.withStream(this::resume, body.length()));
      } else if (upstream.isExhausted()) {
        byte[] all = start.toArray();
        start = new ByteAccumulator();
        result.succeed(
            Body.wrap(all)
                .withContentType(body.contentType().orElse(null))
                .withLimits(body.limits())
                .withTrailers(body::trailers));
      }
    }
  }

  private void resume(Flow.Subscriber<? super ByteBuffer> subscriber) {
    new SerialSubscription<ByteBuffer>(subscriber) {
      void start() {
        onSignal = this::signal;
        open();
      }

      @Override
      protected @Nullable ByteBuffer poll() {
        ByteBuffer block = start.takeBlock();
        return block == null ? upstream.poll() : block;
      }

      @Override
      protected boolean isExhausted() {
        return upstream.isExhausted();
      }

      @Override
      protected void release(@Nullable Throwable failure) {
        start = new ByteAccumulator();
        upstream.cancel();
      }
    }.start();
  }
}
