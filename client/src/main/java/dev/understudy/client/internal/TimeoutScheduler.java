package dev.understudy.client.internal;

import dev.understudy.http.internal.concurrent.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A scheduler for tasks that are nearly always cancelled, as timeouts are. They wait in a list
 * under one timer, which is set again only for an earlier time: so a call costs its event loop no
 * scheduling and no wake-up.
 */
final class TimeoutScheduler implements Scheduler {
  /**
   * The pause between sweeps for each waiting task, which bounds the share of time that sweeps
   * take.
   */
  private static final long NANOS_PER_TASK = 1000;

  private final Scheduler timers;
  private final Entry ring = new Entry(0, () -> {});
  private @Nullable Runnable disarm;
  private long armedFor;

  private final class Entry implements Runnable {
    final long due;
    final Runnable task;
    Entry previous = this;
    Entry next = this;

    Entry(long due, Runnable task) {
      this.due = due;
      this.task = task;
    }

    /** Takes it out of the list. */
    @Override
    public void run() {
      synchronized (TimeoutScheduler.this) {
        previous.next = next;
        next.previous = previous;
        previous = this;
        next = this;
      }
    }
  }

  TimeoutScheduler(Scheduler timers) {
    this.timers = timers;
  }

  @Override
  public Runnable schedule(Duration delay, Runnable task) {
    long now = timers.nanoTime();
    Entry entry = new Entry(now + delay.toNanos(), task);
    synchronized (this) {
      armBy(entry.due, now);
      entry.previous = ring.previous;
      entry.next = ring;
      ring.previous.next = entry;
      ring.previous = entry;
    }
    return entry;
  }

  private void armBy(long due, long now) {
    if (disarm != null) {
      if (due - armedFor >= 0) {
        return;
      }
      disarm.run();
    }
    disarm = timers.schedule(Duration.ofNanos(due - now), this::sweep);
    armedFor = due;
  }

  private void sweep() {
    List<Entry> expired = new ArrayList<>();
    synchronized (this) {
      if (disarm != null) {
        disarm.run();
      }
      disarm = null;
      long now = timers.nanoTime();
      long soonest = Long.MAX_VALUE;
      long waiting = 0;
      for (Entry entry = ring.next; entry != ring; entry = entry.next) {
        if (entry.due - now <= 0) {
          expired.add(entry);
        } else {
          soonest = Math.min(soonest, entry.due - now);
          waiting++;
        }
      }
      expired.forEach(Entry::run);
      if (waiting > 0) {
        armBy(now + Math.max(soonest, waiting * NANOS_PER_TASK), now);
      }
    }
    expired.forEach(entry -> entry.task.run());
  }

  @Override
  public long nanoTime() {
    return timers.nanoTime();
  }
}
