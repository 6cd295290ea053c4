package dev.understudy.stubs;

import dev.understudy.http.internal.concurrent.Scheduler;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;

/** A scheduler whose tasks run when the test says so. */
final class HandScheduler implements Scheduler {
  record Task(Duration delay, Runnable action, CompletableFuture<Void> cancelled) {}

  final BlockingQueue<Task> tasks = new LinkedBlockingQueue<>();
  volatile long now;

  @Override
  public Runnable schedule(Duration delay, Runnable action) {
    Task task = new Task(delay, action, new CompletableFuture<>());
    tasks.add(task);
    return () -> task.cancelled().complete(null);
  }

  @Override
  public long nanoTime() {
    return now;
  }

  /** Waits for the next task, runs it, and gives the milliseconds that it asked to wait. */
  long runNext() throws InterruptedException {
    Task task = Served.next(tasks);
    task.action().run();
    return task.delay().toMillis();
  }
}
