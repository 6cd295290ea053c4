package dev.understudy.http.internal.concurrent;

import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Keeps blocking work off I/O threads. */
public final class Threads {
  /** For work that no client or server owns. It holds no thread while idle. */
  private static final class SharedPool {
    static final Executor WORKERS =
        new ThreadPoolExecutor(
            0,
            Integer.MAX_VALUE,
            200,
            TimeUnit.MILLISECONDS,
            new SynchronousQueue<>(),
            daemons("understudy-worker"));
  }

  private Threads() {}

  public static boolean onIoThread() {
    return Thread.currentThread() instanceof IoThread;
  }

  /** Fails on an I/O thread, where waiting would stop the very work that is waited for. */
  public static void checkMayBlock(String what) {
    if (onIoThread()) {
      throw new IllegalStateException(
          what
              + " would block the I/O thread "
              + Thread.currentThread().getName()
              + ", which may be the one that has to deliver the result. Chain on the future instead (thenApply, thenCompose, Body.buffer), or move this code to a blocking route or another thread");
    }
  }

  /** The executor for blocking work: that of the current I/O thread, or else a shared one. */
  public static Executor workers() {
    if (Thread.currentThread() instanceof IoThread thread) {
      return task -> {
        try {
          thread.workers().execute(task);
        } catch (RejectedExecutionException ownerClosed) {
          SharedPool.WORKERS.execute(task);
        }
      };
    }
    return SharedPool.WORKERS;
  }

  /**
   * A pool for blocking work, of virtual threads where the JVM has them. The caller shuts it down.
   */
  public static ExecutorService newWorkers(String name) {
    if (Runtime.version().feature() < 21) {
      return Executors.newCachedThreadPool(daemons(name));
    }
    try {
      return (ExecutorService)
          Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("Java 21 and later have virtual threads", e);
    }
  }

  /** Makes daemon threads named {@code name-1}, {@code name-2} and so on. */
  public static ThreadFactory daemons(String name) {
    AtomicInteger count = new AtomicInteger();
    return task -> {
      Thread thread = new Thread(task, name + "-" + count.incrementAndGet());
      thread.setDaemon(true);
      return thread;
    };
  }
}
