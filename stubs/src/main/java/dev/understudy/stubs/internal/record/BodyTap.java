package dev.understudy.stubs.internal.record;

import dev.understudy.http.Body;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.stream.PullSubscriber;
import dev.understudy.http.internal.stream.SerialSubscription;
import java.nio.ByteBuffer;
import java.time.Duration;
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

  /** How long a piece waits to be known as the last one or not. */
  record Pause(Duration length, Scheduler clock) {}

  private final PullSubscriber inlet = new PullSubscriber(this::signal);
  private final Listener listener;
  private final long length;
  private long seen;
  private @Nullable ByteBuffer held;
  private @Nullable Pause pause;
  private volatile long pausedAt = -1;
  private Runnable stopTimer = () -> {};
  private boolean whole;
  private volatile boolean left;

  private BodyTap(
      Flow.Subscriber<? super ByteBuffer> reader,
      long length,
      @Nullable Pause pause,
      Listener listener) {
    super(reader);
    this.length = length;
    this.pause = pause;
    this.listener = listener;
  }

  static Body on(Body body, Listener listener) {
    return on(body, null, listener);
  }

  /**
   * With a {@code pause}, the last piece of a body of unknown length is held back too, for a reader
   * that knows the end by its content.
   */
  static Body on(Body body, @Nullable Pause pause, Listener listener) {
    return body.withStream(
        reader -> {
          BodyTap tap =
              new BodyTap(reader, body.length(), body.length() < 0 ? pause : null, listener);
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
    for (ByteBuffer piece = next(); piece != null; piece = next()) {
      if (piece.hasRemaining()) {
        listener.piece(piece.asReadOnlyBuffer());
        seen += piece.remaining();
        // A reader that knows the length would take the piece that fills it for the end.
        boolean mayBeLast = seen == length || pause != null;
        if (!mayBeLast) {
          return piece;
        }
        ByteBuffer before = held;
        held = piece;
        if (before != null) {
          return before;
        }
      }
    }
    if (!whole && inlet.isExhausted()) {
      whole = true;
      listener.whole();
    } else if (pause == null || (held != null && !hasPaused(pause))) {
      return null;
    }
    ByteBuffer last = held;
    held = null;
    return last;
  }

  /** A piece that is held back comes before a failure. */
  private @Nullable ByteBuffer next() {
    try {
      return inlet.poll();
    } catch (RuntimeException failure) {
      if (held == null || pause == null) {
        throw failure;
      }
      pausedAt = seen;
      return null;
    }
  }

  /** After one pause the body counts as live, and no later piece is held back. */
  private boolean hasPaused(Pause wait) {
    if (pausedAt == seen) {
      pause = null;
      return true;
    }
    long at = seen;
    stopTimer.run();
    stopTimer =
        wait.clock()
            .schedule(
                wait.length(),
                () -> {
                  pausedAt = at;
                  signal();
                });
    return false;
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
    stopTimer.run();
    inlet.cancel();
    if (!whole && failure != null) {
      listener.broken(failure, left);
    }
  }
}
