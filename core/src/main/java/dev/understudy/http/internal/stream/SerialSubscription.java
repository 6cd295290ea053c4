package dev.understudy.http.internal.stream;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The publisher's half of a subscription: it counts demand and keeps signals serial, so that a
 * subclass only says what comes next. It looks one item ahead, so the end needs no demand.
 */
public abstract class SerialSubscription<T> implements Flow.Subscription {
  /** Cleared at the end, so that the data it collected can be freed. */
  private volatile Flow.@Nullable Subscriber<? super T> subscriber;

  private final AtomicLong demand = new AtomicLong();

  /**
   * Starts at one, so that nothing is delivered before {@link #open()} has returned from
   * onSubscribe.
   */
  private final AtomicInteger signals = new AtomicInteger(1);

  private volatile boolean cancelled;
  private volatile boolean done;
  private volatile @Nullable Throwable abortion;
  private @Nullable T next;

  protected SerialSubscription(Flow.Subscriber<? super T> subscriber) {
    this.subscriber = requireNonNull(subscriber, "subscriber");
  }

  /** The next item, or null if there is none for now; call {@link #signal()} when there is. */
  protected abstract @Nullable T poll() throws IOException;

  /** Asked after a null from {@link #poll()}: whether no item will follow. */
  protected abstract boolean isExhausted();

  /**
   * Frees the source. Called once, never during a poll; the failure is null after a whole stream.
   */
  protected void release(@Nullable Throwable failure) {}

  /** Called on any thread when the stream is cancelled or aborted, to wake a poll that blocks. */
  protected void interrupt() {}

  /** Runs the delivery loop. A source that blocks moves it to a worker. */
  protected void dispatch(Runnable delivery) {
    delivery.run();
  }

  /** Calls {@code onSubscribe}, and starts delivering. */
  public final void open() {
    try {
      requireNonNull(subscriber).onSubscribe(this);
    } finally {
      dispatch(this::deliver);
    }
  }

  public final boolean isDone() {
    return done;
  }

  /** Ends the stream with a failure now, dropping what was not delivered. */
  public final void abort(Throwable failure) {
    abortion = failure;
    interrupt();
    signal();
  }

  @Override
  public final void request(long count) {
    if (count <= 0) {
      abort(
          new IllegalArgumentException("A subscriber must request a positive count, not " + count));
    } else {
      demand.accumulateAndGet(count, (now, more) -> now + more < 0 ? Long.MAX_VALUE : now + more);
      signal();
    }
  }

  @Override
  public final void cancel() {
    if (!done) {
      cancelled = true;
      interrupt();
      signal();
    }
  }

  protected final void signal() {
    if (signals.getAndIncrement() == 0 && !done) {
      dispatch(this::deliver);
    }
  }

  private void deliver() {
    for (int seen = signals.get(); seen != 0; seen = signals.addAndGet(-seen)) {
      try {
        while (!done && step()) {
          // Each step delivers one signal.
        }
      } catch (IOException | RuntimeException | Error e) {
        if (done) {
          LoggerFactory.getLogger(SerialSubscription.class)
              .error("A subscriber failed at the end of its stream", e);
        } else {
          Throwable aborted = abortion;
          finish(aborted == null ? e : aborted);
        }
      }
    }
  }

  private boolean step() throws IOException {
    Throwable aborted = abortion;
    if (cancelled || aborted != null) {
      finish(aborted == null ? new CancellationException("The reader stopped") : aborted);
      return false;
    }
    T item = next == null ? poll() : next;
    next = item;
    if (item == null) {
      if (isExhausted() && abortion == null) {
        finish(null);
      }
      return false;
    } else if (demand.get() == 0) {
      return false;
    }
    next = null;
    demand.decrementAndGet();
    requireNonNull(subscriber).onNext(item);
    return true;
  }

  private void finish(@Nullable Throwable failure) {
    Flow.Subscriber<? super T> last = requireNonNull(subscriber);
    subscriber = null;
    done = true;
    next = null;
    release(failure);
    if (cancelled) {
      return;
    }
    if (failure == null) {
      last.onComplete();
    } else {
      last.onError(failure);
    }
  }
}
