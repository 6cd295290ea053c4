package dev.understudy.http.internal.concurrent;

import java.time.Duration;

/** A clock and timer. Tests substitute one that they advance by hand. */
public interface Scheduler {
  /** Runs a task, which must not block, after a delay. Returns what cancels it. */
  Runnable schedule(Duration delay, Runnable task);

  /** A monotonic clock, like {@link System#nanoTime()}. */
  long nanoTime();

  /** Real time. A task scheduled from an I/O thread runs on that thread. */
  static Scheduler system() {
    return SystemScheduler.INSTANCE;
  }
}
