package dev.understudy.http.internal.concurrent;

import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Schedules on the current event loop, or else on a thread that ends when nothing is due. */
final class SystemScheduler implements Scheduler {
  static final Scheduler INSTANCE = new SystemScheduler();

  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(1, Threads.daemons("understudy-timer"));

  private SystemScheduler() {
    timer.setRemoveOnCancelPolicy(true);
    timer.setKeepAliveTime(200, TimeUnit.MILLISECONDS);
    timer.allowCoreThreadTimeOut(true);
  }

  @Override
  public Runnable schedule(Duration delay, Runnable task) {
    ScheduledExecutorService executor =
        Thread.currentThread() instanceof IoThread thread && !thread.loop().isShutdown()
            ? thread.loop()
            : timer;
    Future<?> due =
        executor.schedule(task, TimeUnit.NANOSECONDS.convert(delay), TimeUnit.NANOSECONDS);
    return () -> due.cancel(false);
  }

  @Override
  public long nanoTime() {
    return System.nanoTime();
  }
}
