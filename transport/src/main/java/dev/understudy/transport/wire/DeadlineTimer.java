package dev.understudy.transport.wire;

import io.netty.channel.EventLoop;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A deadline on an event loop that is cheap to move: one timer stays scheduled, and looks at the
 * current deadline when it fires.
 */
public final class DeadlineTimer {
  private final EventLoop loop;
  private Runnable onExpiry;
  private @Nullable Future<?> timer;
  private long timerAt;
  private long deadline;
  private boolean armed;
  private boolean stopped;

  public DeadlineTimer(EventLoop loop, Runnable onExpiry) {
    this.loop = loop;
    this.onExpiry = onExpiry;
  }

  /** Gives the timer another task, so that it can serve one owner after another. */
  public void onExpiry(Runnable task) {
    onExpiry = task;
  }

  /** Sets the deadline this far from now; zero means none. */
  public void arm(long millis) {
    armed = millis > 0 && !stopped;
    if (armed) {
      deadline =
          System.nanoTime() + Math.min(TimeUnit.MILLISECONDS.toNanos(millis), Long.MAX_VALUE / 4);
      if (timer == null || deadline - timerAt < 0) {
        schedule();
      }
    }
  }

  public void disarm() {
    armed = false;
  }

  /** Frees the timer for good. */
  public void stop() {
    stopped = true;
    armed = false;
    if (timer != null) {
      timer.cancel(false);
    }
  }

  private void schedule() {
    if (timer != null) {
      timer.cancel(false);
    }
    timerAt = deadline;
    timer =
        loop.isShuttingDown()
            ? null
            : loop.schedule(this::check, deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
  }

  private void check() {
    timer = null;
    if (armed && deadline - System.nanoTime() > 0) {
      schedule();
    } else if (armed) {
      armed = false;
      onExpiry.run();
    }
  }
}
