package dev.understudy.client;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.internal.concurrent.Scheduler;
import java.time.Duration;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** A clock that the test moves, and the tasks that wait for it. */
final class ManualTime implements Scheduler {
  private record Due(long at, Runnable task) {}

  private final PriorityQueue<Due> waiting = new PriorityQueue<>(Comparator.comparingLong(Due::at));
  private final BlockingQueue<Duration> delays = new LinkedBlockingQueue<>();
  private long now;

  @Override
  public synchronized Runnable schedule(Duration delay, Runnable task) {
    Due due = new Due(now + delay.toNanos(), task);
    waiting.add(due);
    delays.add(delay);
    return () -> cancel(due);
  }

  private synchronized void cancel(Due due) {
    waiting.remove(due);
  }

  @Override
  public synchronized long nanoTime() {
    return now;
  }

  synchronized int waiting() {
    return waiting.size();
  }

  /** Waits until another task has been scheduled, and returns its delay. */
  Duration nextDelay() throws InterruptedException {
    return requireNonNull(delays.poll(20, TimeUnit.SECONDS), "nothing was scheduled");
  }

  int delaysNotTaken() {
    return delays.size();
  }

  void advance(Duration by) {
    synchronized (this) {
      now += by.toNanos();
    }
    for (Due due = takeDue(); due != null; due = takeDue()) {
      due.task.run();
    }
  }

  private synchronized Due takeDue() {
    return waiting.isEmpty() || waiting.peek().at > now ? null : waiting.poll();
  }
}
