package dev.understudy.http.internal.stream;

import dev.understudy.http.Body;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Reads the start of a body, and then hands on a body that still has every byte. */
final class BodyLookahead {
  private final Body body;
  private final long most;
  private final BufferReservation share;
  private ByteAccumulator start = new ByteAccumulator();
  private final AtomicInteger signals = new AtomicInteger();
  private volatile Runnable onSignal = this::gather;
  private final PullSubscriber inlet = new PullSubscriber(() -> onSignal.run());
  private final CancellableFuture<Body> result = new CancellableFuture<>(reason -> inlet.cancel());

  private BodyLookahead(Body body, long most) {
    this.body = body;
    this.most = most;
    this.share = new BufferReservation(body.limits());
    result.whenComplete((read, failure) -> share.release());
  }

  static CompletableFuture<Body> read(Body body, long most) {
    BodyLookahead lookahead = new BodyLookahead(body, most);
    body.publisher().subscribe(lookahead.inlet);
    return lookahead.result;
  }

  private void gather() {
    if (signals.getAndIncrement() != 0) {
      return;
    }
    for (int seen = 1; seen != 0 && !result.isDone(); seen = signals.addAndGet(-seen)) {
      try {
        for (ByteBuffer piece; start.size() <= most && (piece = inlet.poll()) != null; ) {
          share.growTo(start.size() + piece.remaining());
          start.add(piece);
        }
      } catch (RuntimeException e) {
        start = new ByteAccumulator();
        result.completeExceptionally(e);
        return;
      }
      if (start.size() > most) {
        result.succeed(body.withStream(this::resume, body.length()));
      } else if (inlet.isExhausted()) {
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
        return block == null ? inlet.poll() : block;
      }

      @Override
      protected boolean isExhausted() {
        return inlet.isExhausted();
      }

      @Override
      protected void release(@Nullable Throwable failure) {
        start = new ByteAccumulator();
        inlet.cancel();
      }
    }.start();
  }
}
