package dev.understudy.stubs.internal.serve;

import dev.understudy.http.Body;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.http.internal.stream.BufferReservation;
import dev.understudy.http.internal.stream.ByteAccumulator;
import dev.understudy.http.internal.stream.PullSubscriber;
import dev.understudy.http.internal.stream.SerialSubscription;
import java.nio.ByteBuffer;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** Reads the start of a body in steps, and then gives the body back with that start. */
final class RequestStart {
  private final Body body;
  private final ByteAccumulator start = new ByteAccumulator();
  private final BufferReservation memory;
  private volatile Runnable onSignal = this::readOn;
  private final PullSubscriber input = new PullSubscriber(() -> onSignal.run());
  private CancellableFuture<Boolean> step = new CancellableFuture<>(reason -> close());
  private long wanted;
  private boolean reading;

  RequestStart(Body body) {
    this.body = body;
    this.memory = new BufferReservation(body.limits());
    body.publisher().subscribe(input);
  }

  /** Completes when it has this many bytes or the body has ended. Its success stops the wait. */
  CancellableFuture<Boolean> readTo(long bytes) {
    CancellableFuture<Boolean> next = new CancellableFuture<>(reason -> close());
    synchronized (this) {
      wanted = bytes;
      step = next;
    }
    readOn();
    return next;
  }

  private void readOn() {
    CancellableFuture<Boolean> current = step;
    try {
      synchronized (this) {
        current = step;
        // Asking for a piece may bring it at once, on this thread.
        if (reading || current.isDone() || !readAvailable()) {
          return;
        }
      }
      current.succeed(true);
    } catch (RuntimeException e) {
      close();
      current.fail(e);
    }
  }

  private boolean readAvailable() {
    reading = true;
    try {
      for (ByteBuffer piece; start.size() < wanted && (piece = input.poll()) != null; ) {
        memory.growTo(start.size() + piece.remaining());
        start.add(piece);
      }
      return start.size() >= wanted || input.isExhausted();
    } finally {
      reading = false;
    }
  }

  synchronized byte[] bytes() {
    return start.toArray();
  }

  /** Whether {@link #bytes} are all of the body. */
  synchronized boolean isWhole() {
    return input.isExhausted();
  }

  /** These bytes, with the body's type and limits. */
  Body asBody(byte[] bytes) {
    return Body.wrap(bytes)
        .withContentType(body.contentType().orElse(null))
        .withLimits(body.limits());
  }

  /** The whole body, to be read or closed. No step may follow. */
  synchronized Body restore() {
    memory.release();
    Body read = asBody(start.toArray());
    if (isWhole()) {
      return read;
    }
    Flow.Publisher<ByteBuffer> rest = reader -> new Rest(reader, read.byteBuffer()).start();
    return body.withStream(rest, body.length());
  }

  private void close() {
    memory.release();
    input.cancel();
  }

  private final class Rest extends SerialSubscription<ByteBuffer> {
    private @Nullable ByteBuffer first;

    Rest(Flow.Subscriber<? super ByteBuffer> reader, ByteBuffer first) {
      super(reader);
      this.first = first.hasRemaining() ? first : null;
    }

    void start() {
      onSignal = this::signal;
      open();
    }

    @Override
    protected @Nullable ByteBuffer poll() {
      ByteBuffer piece = first;
      first = null;
      return piece == null ? input.poll() : piece;
    }

    @Override
    protected boolean isExhausted() {
      return input.isExhausted();
    }

    @Override
    protected void release(@Nullable Throwable failure) {
      input.cancel();
    }
  }
}
