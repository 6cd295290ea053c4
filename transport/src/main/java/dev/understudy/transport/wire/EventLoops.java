package dev.understudy.transport.wire;

import dev.understudy.http.internal.concurrent.IoThread;
import dev.understudy.http.internal.concurrent.Threads;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.FastThreadLocalThread;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The threads of one client or server. Each event loop starts on first use. Netty's own groups are
 * avoided: they open every selector at once, and end by starting a global thread.
 */
public final class EventLoops {
  /** A loop mostly dies of a full heap, which may take a while to leave room for saying so. */
  private static final int REPORT_ATTEMPTS = 600;

  private static final long REPORT_PAUSE_MILLIS = 100;

  private final String name;
  private final boolean daemon;
  private final int size = Runtime.getRuntime().availableProcessors();
  private final List<EventLoop> loops = new ArrayList<>();
  private final List<Thread> threads = new CopyOnWriteArrayList<>();
  private final ExecutorService workers;
  private final BiConsumer<EventLoop, Throwable> onDeath;
  private int turn;
  private boolean closed;

  private final class LoopThread extends FastThreadLocalThread implements IoThread {
    private final EventLoop loop;

    LoopThread(Runnable task, String name, EventLoop loop) {
      super(task, name);
      this.loop = loop;
      setDaemon(daemon);
    }

    EventLoops owner() {
      return EventLoops.this;
    }

    @Override
    public Executor workers() {
      return workers;
    }

    @Override
    public ScheduledExecutorService loop() {
      return loop;
    }
  }

  /**
   * Creates threads named after {@code role}. A server's are not daemon threads.
   *
   * @param onDeath is told, on the dying thread, of a loop that has ended without {@link #close()}.
   *     A new loop takes its place.
   */
  public EventLoops(String role, boolean daemon, BiConsumer<EventLoop, Throwable> onDeath) {
    NettyVersionCheck.require();
    this.name = "understudy-" + role;
    this.daemon = daemon;
    this.onDeath = onDeath;
    this.workers = Threads.newWorkers(name + "-worker");
  }

  public Executor workers() {
    return workers;
  }

  /** The next loop, round robin. */
  public synchronized EventLoop next() {
    if (closed) {
      throw new RejectedExecutionException("closed");
    }
    int index = turn;
    turn = (turn + 1) % size;
    if (index == loops.size()) {
      loops.add(NettyRuntime.newLoop(task -> newThread(task, index)));
    } else if (loops.get(index).isShuttingDown()) {
      loops.set(index, NettyRuntime.newLoop(task -> newThread(task, index)));
    }
    return loops.get(index);
  }

  private synchronized Thread newThread(Runnable task, int index) {
    EventLoop loop = loops.get(index);
    Thread thread = new LoopThread(() -> watch(task, loop), name + "-io-" + index, loop);
    threads.add(thread);
    return thread;
  }

  private void watch(Runnable task, EventLoop loop) {
    Throwable thrown = null;
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      thrown = e;
    }
    for (int attempt = 0; attempt < REPORT_ATTEMPTS && !isClosed(); attempt++) {
      try {
        Throwable cause = thrown == null ? loop.terminationFuture().cause() : thrown;
        onDeath.accept(
            loop,
            new IllegalStateException(
                "the I/O thread "
                    + Thread.currentThread().getName()
                    + " died"
                    + (cause == null ? "" : " of " + cause),
                cause));
        return;
      } catch (OutOfMemoryError stillFull) {
        pause();
      }
    }
  }

  /** Uses only classes that are already linked, since linking one needs memory. */
  private static void pause() {
    try {
      Thread.sleep(REPORT_PAUSE_MILLIS);
    } catch (InterruptedException e) {
      // The thread is ending anyway, and has yet to say why.
    }
  }

  private synchronized boolean isClosed() {
    return closed;
  }

  /** The loop that runs this code, if it is one of these or, with {@code orServers}, a server's. */
  public @Nullable EventLoop current(boolean orServers) {
    return Thread.currentThread() instanceof LoopThread thread
            && (thread.owner() == this || (orServers && !thread.isDaemon()))
        ? thread.loop
        : null;
  }

  /** Runs a task on a loop: at once if this is its thread, and not at all if it has stopped. */
  public static void run(EventLoop loop, Runnable task) {
    if (loop.inEventLoop()) {
      task.run();
    } else {
      later(loop, task);
    }
  }

  /** Queues a task on a loop; false if the loop has stopped, and so has closed all its channels. */
  public static boolean later(EventLoop loop, Runnable task) {
    try {
      loop.execute(task);
      return true;
    } catch (RejectedExecutionException stopped) {
      return false;
    }
  }

  /** Closes every channel, and waits a few seconds at most for the threads to end. */
  public void close() {
    List<EventLoop> started;
    synchronized (this) {
      closed = true;
      started = List.copyOf(loops);
    }
    started.forEach(loop -> loop.shutdownGracefully(0, 1, TimeUnit.SECONDS));
    try {
      for (Thread thread : threads) {
        thread.join(5000);
      }
      workers.shutdown();
      if (!workers.awaitTermination(1, TimeUnit.SECONDS)) {
        workers.shutdownNow();
      }
    } catch (InterruptedException e) {
      workers.shutdownNow();
      Thread.currentThread().interrupt();
    }
  }
}
