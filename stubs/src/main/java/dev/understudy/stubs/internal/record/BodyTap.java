package dev.understudy.stubs.internal.record;

import dev.understudy.http.Body;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.stream.PullSubscriber;
import dev.understudy.http.internal.stream.SerialSubscription;
import java.nio.ByteBuffer;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/**
 * Shows a body to a listener that may block, on worker threads and with backpressure. The reader
 * sees the body end only after the listener has.
 */
final class BodyTap extends SerialSubscription<ByteBuffer> {
  /** Its methods never overlap, and never throw. */
  interface Listener {
    void piece(ByteBuffer piece);

    void whole();

    /** The body ended early; {@code left} is true if the reader cancelled. */
    void broken(Throwable cause, boolean left);
  }

  private final PullSubscriber inlet = new PullSubscriber(this::signal);
  private final Listener listener;
  private final long length;
  private long seen;
  private @Nullable ByteBuffer last;
  private boolean whole;
  private volatile boolean left;

  private BodyTap(Flow.Subscriber<? super ByteBuffer> reader, long length, Listener listener) {
    super(reader);
    this.length = length;
    this.listener = listener;
  }

  static Body on(Body body, Listener listener) {
    return body.withStream(
        reader -> {
          BodyTap tap = new BodyTap(reader, body.length(), listener);
          tap.open();
          body.publisher().subscribe(tap.inlet);
        },
        body.length());
  }

  @Override
  protected void dispatch(Runnable delivery) {
    Threads.workers().execute(delivery);
  }

  @Override
  protected @Nullable ByteBuffer poll() {
    for (ByteBuffer piece = inlet.poll(); piece != null; piece = inlet.poll()) {
      if (piece.hasRemaining()) {
        listener.piece(piece.asReadOnlyBuffer());
        seen += piece.remaining();
        if (seen != length) {
          return piece;
        }
        // Held back, since a reader that knows the length would take it for the end.
        last = piece;
      }
    }
    if (whole || !inlet.isExhausted()) {
      return null;
    }
    whole = true;
    listener.whole();
    return last;
  }

  @Override
  protected boolean isExhausted() {
    return whole;
  }

  @Override
  protected void interrupt() {
    left = true;
  }

  @Override
  protected void release(@Nullable Throwable failure) {
    inlet.cancel();
    if (!whole && failure != null) {
      listener.broken(failure, left);
    }
  }
}
