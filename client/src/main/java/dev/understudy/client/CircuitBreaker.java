package dev.understudy.client;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.understudy.client.internal.Timeouts;
import dev.understudy.http.CallTimeoutException;
import dev.understudy.http.Cancellation;
import dev.understudy.http.ConnectFailedException;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.protocol.HttpSyntax;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Stops calling a service that keeps failing. After enough failures in a row it <em>opens</em>, and
 * calls fail at once with a {@link CircuitOpenException}. The first call after the reset timeout
 * makes it <em>half-open</em> and goes through alone: its success <em>closes</em> the breaker, and
 * its failure opens it again.
 *
 * <p>A failure is a connection that fails or is lost, a timeout, or a 5xx answer. A call that its
 * caller cancels is not counted. Keep one breaker for each service; it is safe for any thread and
 * starts no thread.
 */
public final class CircuitBreaker implements Filter {
  private enum State {
    CLOSED,
    OPEN,
    HALF_OPEN
  }

  private enum Outcome {
    SUCCESS,
    FAILURE,
    NEITHER
  }

  private record Listener(State state, Runnable task) {}

  private final int maxFailures;
  private final Duration callTimeout;
  private final Duration resetTimeout;
  private final Predicate<? super Response> failureWhen;
  private final List<Listener> listeners;
  private final Scheduler scheduler;
  private State state = State.CLOSED;
  private int failures;
  private boolean trialRunning;
  private long openedAt;

  /** Counts state changes, so that calls admitted in an earlier state are ignored. */
  private long generation;

  private CircuitBreaker(Builder builder) {
    maxFailures = builder.maxFailures;
    callTimeout = builder.callTimeout;
    resetTimeout = builder.resetTimeout;
    failureWhen = builder.failureWhen;
    scheduler = builder.scheduler;
    listeners = List.copyOf(builder.listeners);
  }

  /** Starts from 5 failures, no call timeout, and a reset timeout of 30 seconds. */
  public static Builder builder() {
    return new Builder();
  }

  /** Whether calls go through as usual. */
  public synchronized boolean isClosed() {
    return state == State.CLOSED;
  }

  /** Whether it has opened, and no trial call has been made since. */
  public synchronized boolean isOpen() {
    return state == State.OPEN;
  }

  /** Whether it waits for the outcome of a trial call. */
  public synchronized boolean isHalfOpen() {
    return state == State.HALF_OPEN;
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    long admittedIn;
    try {
      admittedIn = admit();
    } catch (CircuitOpenException refused) {
      request.body().close();
      return failedFuture(refused);
    }
    Cancellation attempt = request.cancellation().child();
    CancellableFuture<Response> result = new CancellableFuture<>(attempt::cancel);
    AtomicBoolean counted = new AtomicBoolean();
    Runnable cancelTimer =
        callTimeout.isZero()
            ? () -> {}
            : scheduler.schedule(callTimeout, () -> attempt.cancel(timedOut(request)));
    Consumer<Outcome> count =
        outcome -> {
          cancelTimer.run();
          if (!counted.getAndSet(true)) {
            notifyListeners(record(admittedIn, outcome));
          }
        };
    Consumer<Throwable> fail =
        failure -> {
          count.accept(outcomeOf(failure, attempt.isCancelled()));
          result.fail(failure);
        };
    CompletionStage<Response> answer = Futures.call(next, request.withCancellation(attempt));
    attempt.onCancel(fail.andThen(cause -> Futures.cancel(answer)));
    answer
        .thenAccept(
            response -> {
              count.accept(failureWhen.test(response) ? Outcome.FAILURE : Outcome.SUCCESS);
              if (!result.succeed(response)) {
                response.close();
              }
            })
        .whenComplete(
            (none, failure) -> {
              if (failure != null) {
                fail.accept(Futures.unwrap(failure));
                attempt.cancel(failure);
              }
            });
    return result;
  }

  private CallTimeoutException timedOut(Request request) {
    return new CallTimeoutException(
        request.method()
            + " "
            + request.url()
            + " was not answered within the circuit breaker's call timeout of "
            + HttpSyntax.describe(callTimeout));
  }

  private static Outcome outcomeOf(Throwable failure, boolean cancelled) {
    boolean timeout =
        failure instanceof CallTimeoutException || failure instanceof TimeoutException;
    boolean connection =
        failure instanceof ConnectFailedException || failure instanceof ConnectionLostException;
    return timeout || (connection && !cancelled) ? Outcome.FAILURE : Outcome.NEITHER;
  }

  private long admit() {
    State entered = null;
    long admittedIn;
    synchronized (this) {
      if (state == State.OPEN) {
        long remaining = resetTimeout.toNanos() - (scheduler.nanoTime() - openedAt);
        if (remaining > 0) {
          throw new CircuitOpenException(Duration.ofNanos(remaining));
        }
        entered = enter(State.HALF_OPEN);
      } else if (trialRunning) {
        throw new CircuitOpenException(Duration.ZERO);
      }
      trialRunning = state == State.HALF_OPEN;
      admittedIn = generation;
    }
    notifyListeners(entered);
    return admittedIn;
  }

  /** Returns the state that this outcome leads to, or null if it stays. */
  private synchronized @Nullable State record(long admittedIn, Outcome outcome) {
    if (admittedIn != generation) {
      return null;
    }
    trialRunning = false;
    if (outcome == Outcome.SUCCESS) {
      failures = 0;
      return state == State.HALF_OPEN ? enter(State.CLOSED) : null;
    } else if (outcome == Outcome.FAILURE
        && (state == State.HALF_OPEN || ++failures >= maxFailures)) {
      openedAt = scheduler.nanoTime();
      return enter(State.OPEN);
    }
    return null;
  }

  private State enter(State next) {
    generation++;
    state = next;
    return next;
  }

  private void notifyListeners(@Nullable State entered) {
    for (Listener listener : listeners) {
      try {
        if (listener.state == entered) {
          listener.task.run();
        }
      } catch (RuntimeException e) {
        LoggerFactory.getLogger(CircuitBreaker.class)
            .error("A circuit breaker's listener failed", e);
      }
    }
  }

  /**
   * Sets up a breaker. Listeners run on the thread that brings the change about, and must not
   * block.
   */
  public static final class Builder {
    private final List<Listener> listeners = new ArrayList<>();
    private int maxFailures = 5;
    private Duration callTimeout = Duration.ZERO;
    private Duration resetTimeout = Duration.ofSeconds(30);
    private Predicate<? super Response> failureWhen = response -> response.status() / 100 == 5;
    private Scheduler scheduler = Scheduler.system();

    private Builder() {}

    /** Sets how many failures in a row open it. */
    public Builder maxFailures(int failures) {
      maxFailures = ClientBuilder.atLeast(1, failures, "failures");
      return this;
    }

    /**
     * Stops a call that takes longer, and counts it as a failure. For a stream it covers the head.
     * Zero means no bound.
     */
    public Builder callTimeout(Duration timeout) {
      callTimeout = Timeouts.checked("call timeout", timeout);
      return this;
    }

    /** Sets how long it stays open before it lets a trial call through. */
    public Builder resetTimeout(Duration timeout) {
      resetTimeout = Timeouts.checked("reset timeout", timeout);
      return this;
    }

    /** Sets which answers are failures, in place of 5xx. The caller gets them all the same. */
    public Builder failureWhen(Predicate<? super Response> test) {
      failureWhen = requireNonNull(test, "test");
      return this;
    }

    /** Adds a listener for each time that it opens. */
    public Builder onOpen(Runnable listener) {
      listeners.add(new Listener(State.OPEN, requireNonNull(listener, "listener")));
      return this;
    }

    /** Adds a listener for each time that it becomes half-open. */
    public Builder onHalfOpen(Runnable listener) {
      listeners.add(new Listener(State.HALF_OPEN, requireNonNull(listener, "listener")));
      return this;
    }

    /** Adds a listener for each time that it closes. */
    public Builder onClose(Runnable listener) {
      listeners.add(new Listener(State.CLOSED, requireNonNull(listener, "listener")));
      return this;
    }

    Builder scheduler(Scheduler scheduler) {
      this.scheduler = scheduler;
      return this;
    }

    /** Creates a closed breaker. */
    public CircuitBreaker build() {
      return new CircuitBreaker(this);
    }
  }
}
