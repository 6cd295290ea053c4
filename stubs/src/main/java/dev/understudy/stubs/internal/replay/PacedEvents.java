package dev.understudy.stubs.internal.replay;

import dev.understudy.http.Body;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.stream.PacedStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Flow;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Gives a stored event stream one event a piece, each no earlier than its time. */
final class PacedEvents extends PacedStream {
  /** An event of so many bytes, so many milliseconds after the head. */
  record Timing(long at, long bytes) {}

  private final Iterator<Timing> events;
  private final @Nullable Scheduler scheduler;
  private final long start;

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
    return reader -> new PacedEvents(reader, events, scheduler).start(body.publisher());
  }

  @Override
  protected long nextPortion(int atHand) {
    Timing event = events.hasNext() ? events.next() : new Timing(0, Long.MAX_VALUE);
    if (scheduler != null) {
      long wait = TimeUnit.MILLISECONDS.toNanos(event.at()) - (scheduler.nanoTime() - start);
      if (wait > 0) {
        pause(scheduler, Duration.ofNanos(wait));
      }
    }
    return event.bytes();
  }
}
