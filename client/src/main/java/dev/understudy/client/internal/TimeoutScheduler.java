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
public final class TimeoutScheduler implements Scheduler {
  /**
   * The pause between sweeps for each waiting task, which bounds the share of time that sweeps
   * take.
   */
  private static final long NANOS_PER_TASK = 1000;

  private final Scheduler timers;
  private final Entry listHead = new Entry(0, () -> {});
  private @Nullable Runnable cancelTimer;
  private long timerDue;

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

  public TimeoutScheduler(Scheduler timers) {
    this.timers = timers;
  }

  @Override
  public Runnable schedule(Duration delay, Runnable task) {
    long now = timers.nanoTime();
    Entry entry = new Entry(now + delay.toNanos(), task);
    synchronized (this) {
      ensureTimerBy(entry.due, now);
      entry.previous = listHead.previous;
      entry.next = listHead;
      listHead.previous.next = entry;
      listHead.previous = entry;
    }
    return entry;
  }

  private void ensureTimerBy(long due, long now) {
    if (cancelTimer != null) {
      if (due - timerDue >= 0) {
        return;
      }
      cancelTimer.run();
    }
    cancelTimer = timers.schedule(Duration.ofNanos(due - now), this::sweep);
    timerDue = due;
  }

  private void sweep() {
    List<Entry> expired = new ArrayList<>();
    synchronized (this) {
      if (cancelTimer != null) {
        cancelTimer.run();
      }
      cancelTimer = null;
      long now = timers.nanoTime();
      long soonest = Long.MAX_VALUE;
      long waiting = 0;
      for (Entry entry = listHead.next; entry != listHead; entry = entry.next) {
        if (entry.due - now <= 0) {
          expired.add(entry);
        } else {
          soonest = Math.min(soonest, entry.due - now);
          waiting++;
        }
      }
      expired.forEach(Entry::run);
      if (waiting > 0) {
        ensureTimerBy(now + Math.max(soonest, waiting * NANOS_PER_TASK), now);
      }
    }
    expired.forEach(entry -> entry.task.run());
  }

  @Override
  public long nanoTime() {
    return timers.nanoTime();
  }
}
