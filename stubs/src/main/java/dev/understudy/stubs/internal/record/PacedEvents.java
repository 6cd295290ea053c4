package dev.understudy.stubs.internal.record;

import dev.understudy.http.Body;
import dev.understudy.http.internal.Inlet;
import dev.understudy.http.internal.Outlet;
import dev.understudy.http.internal.Scheduler;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Flow;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Gives a stored event stream one event a piece, each no earlier than its time. */
final class PacedEvents extends Outlet<ByteBuffer> {
  /** An event of so many bytes, so many milliseconds after the head. */
  record Timing(long at, long bytes) {}

  private final Inlet inlet = new Inlet(this::signal);
  private final Iterator<Timing> events;
  private final @Nullable Scheduler scheduler;
  private final long start;
  private ByteBuffer piece = ByteBuffer.allocate(0);
  private long left;
  private volatile boolean waiting;
  private Runnable stopTimer = () -> {};

  private PacedEvents(
      Flow.Subscriber<? super ByteBuffer> reader,
      List<Timing> events,
      @Nullable Scheduler scheduler) {
    super(reader);
    this.events = events.iterator();
    this.scheduler = scheduler;
    this.start = scheduler == null ? 0 : scheduler.nanoTime();
  }

  /** Without a scheduler there is no waiting. */
  static Flow.Publisher<ByteBuffer> of(
      Body body, List<Timing> events, @Nullable Scheduler scheduler) {
    return reader -> {
      PacedEvents paced = new PacedEvents(reader, events, scheduler);
      paced.open();
      body.publisher().subscribe(paced.inlet);
    };
  }

  @Override
  protected @Nullable ByteBuffer poll() {
    while (!piece.hasRemaining()) {
      ByteBuffer next = inlet.poll();
      if (next == null) {
        return null;
      }
      piece = next.duplicate();
    }
    if (left <= 0) {
      nextEvent();
    }
    if (waiting) {
      return null;
    }
    int count = (int) Math.min(left, piece.remaining());
    ByteBuffer event = piece.slice(piece.position(), count);
    piece.position(piece.position() + count);
    left -= count;
    return event;
  }

  private void nextEvent() {
    Timing event = events.hasNext() ? events.next() : new Timing(0, Long.MAX_VALUE);
    left = Math.max(1, event.bytes());
    if (scheduler != null) {
      long wait = TimeUnit.MILLISECONDS.toNanos(event.at()) - (scheduler.nanoTime() - start);
      if (wait > 0) {
        waiting = true;
        stopTimer =
            scheduler.schedule(
                Duration.ofNanos(wait),
                () -> {
                  waiting = false;
                  signal();
                });
      }
    }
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
