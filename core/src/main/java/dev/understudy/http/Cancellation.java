package dev.understudy.http;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Tells the work behind a request that nobody waits for it any more. Every copy of a {@link
 * Request} shares one, so it reaches through filters without their help. Safe for any thread.
 */
public final class Cancellation {
  private static final Cancellation NEVER = new Cancellation();

  private @Nullable List<Consumer<? super Throwable>> listeners;
  private volatile @Nullable Throwable cause;

  private Cancellation() {}

  /** Creates one that has not fired. */
  public static Cancellation create() {
    return new Cancellation();
  }

  /** Returns one that never fires: what a new request has. */
  public static Cancellation never() {
    return NEVER;
  }

  /** Creates one that fires with this one, and can also be fired alone, say for one attempt. */
  public Cancellation child() {
    Cancellation child = new Cancellation();
    onCancel(child::cancel);
    return child;
  }

  /** Whether it has fired. */
  public boolean isCancelled() {
    return cause != null;
  }

  /** Calls {@code listener} with the cause once this fires, or now if it has. It must not block. */
  public void onCancel(Consumer<? super Throwable> listener) {
    if (this == NEVER) {
      return;
    }
    Throwable fired;
    synchronized (this) {
      fired = cause;
      if (fired == null) {
        if (listeners == null) {
          listeners = new ArrayList<>(2);
        }
        listeners.add(listener);
        return;
      }
    }
    listener.accept(fired);
  }

  /** Fires, the first time only. The call and its body fail with {@code cause}. */
  public void cancel(Throwable cause) {
    List<Consumer<? super Throwable>> waiting;
    synchronized (this) {
      if (this.cause != null || this == NEVER) {
        return;
      }
      this.cause = cause;
      waiting = listeners;
      listeners = null;
    }
    if (waiting != null) {
      for (Consumer<? super Throwable> listener : waiting) {
        try {
          listener.accept(cause);
        } catch (RuntimeException e) {
          LoggerFactory.getLogger(Cancellation.class).error("A cancellation listener failed", e);
        }
      }
    }
  }
}
