package dev.understudy.http.internal.stream;

import dev.understudy.http.internal.concurrent.Scheduler;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** Passes a stream on in portions, each after a pause that holds no thread. */
public abstract class PacedStream extends SerialSubscription<ByteBuffer> {
  private final PullSubscriber inlet = new PullSubscriber(this::signal);
  private ByteBuffer piece = ByteBuffer.allocate(0);
  private long left;
  private volatile boolean pausing;
  private Runnable stopTimer = () -> {};

  protected PacedStream(Flow.Subscriber<? super ByteBuffer> reader) {
    super(reader);
  }

  /**
   * The size of the next portion, given how many bytes are at hand. It may {@link #pause} first.
   */
  protected abstract long nextPortion(int atHand);

  protected final void pause(Scheduler scheduler, Duration time) {
    pausing = true;
    stopTimer =
        scheduler.schedule(
            time,
            () -> {
              pausing = false;
              signal();
            });
  }

  public final void start(Flow.Publisher<ByteBuffer> source) {
    open();
    source.subscribe(inlet);
  }

  @Override
  protected final @Nullable ByteBuffer poll() {
    while (!piece.hasRemaining()) {
      ByteBuffer next = inlet.poll();
      if (next == null) {
        return null;
      }
      piece = next.duplicate();
    }
    if (left == 0) {
      left = Math.max(1, nextPortion(piece.remaining()));
    }
    if (pausing) {
      return null;
    }
    int count = (int) Math.min(left, piece.remaining());
    ByteBuffer part = piece.slice(piece.position(), count);
    piece.position(piece.position() + count);
    left -= count;
    return part;
  }

  @Override
  protected final boolean isExhausted() {
    return !piece.hasRemaining() && inlet.isExhausted();
  }

  @Override
  protected final void release(@Nullable Throwable failure) {
    stopTimer.run();
    inlet.cancel();
  }
}
