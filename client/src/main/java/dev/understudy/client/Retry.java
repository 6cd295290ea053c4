package dev.understudy.client;

import static java.util.Objects.requireNonNull;

import dev.understudy.client.internal.Timeouts;
import dev.understudy.http.CallTimeoutException;
import dev.understudy.http.Cancellation;
import dev.understudy.http.ConnectFailedException;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.UnsentRequests;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.protocol.HttpDates;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;

/**
 * Sends a request again after a connection that failed or was lost, a timeout, or a 408, 429, 502,
 * 503 or 504. It waits longer each time, and at least as long as {@code Retry-After} says. The last
 * attempt's outcome is returned, and the call's timeout covers them all.
 *
 * <p>A request that may have arrived is repeated only if its method is idempotent or it has an
 * {@code Idempotency-Key}. One with a one-shot body never is. Immutable.
 */
public final class Retry implements Filter {
  private static final Set<String> IDEMPOTENT =
      Set.of("GET", "HEAD", "OPTIONS", "TRACE", "PUT", "DELETE");
  private static final Set<Integer> TRANSIENT_STATUSES = Set.of(408, 429, 502, 503, 504);

  private final int maxAttempts;
  private final Duration firstDelay;
  private final Duration maxDelay;
  private final double jitter;
  private final Duration maxRetryAfter;
  private final Predicate<? super Response> when;
  private final boolean anyMethod;
  private final Scheduler scheduler;

  private Retry(Builder builder) {
    maxAttempts = builder.maxAttempts;
    firstDelay = builder.firstDelay;
    maxDelay = builder.maxDelay;
    jitter = builder.jitter;
    maxRetryAfter = builder.maxRetryAfter;
    when = builder.when;
    anyMethod = builder.anyMethod;
    scheduler = builder.scheduler;
  }

  /**
   * Starts from 3 attempts, with waits that double from 200 ms up to 10 seconds, less up to half at
   * random.
   */
  public static Builder builder() {
    return new Builder();
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    if (!request.body().isRepeatable()) {
      return next.handle(request);
    }
    Attempts attempts = new Attempts(request, next);
    attempts.send();
    return attempts.result;
  }

  private final class Attempts {
    private final Cancellation cancellation;
    private final CancellableFuture<Response> result;
    private final Request request;
    private final Handler next;
    private final boolean safeToRepeat;
    private int made;

    Attempts(Request given, Handler next) {
      this.next = next;
      cancellation = given.cancellation().child();
      result = new CancellableFuture<>(cancellation::cancel);
      request = given.withCancellation(cancellation);
      safeToRepeat =
          anyMethod
              || IDEMPOTENT.contains(given.method())
              || given.headers().contains("Idempotency-Key");
    }

    void send() {
      made++;
      CompletionStage<Response> answer = Futures.call(next, request);
      cancellation.onCancel(
          cause -> {
            result.fail(cause);
            Futures.cancel(answer);
          });
      answer.whenComplete(
          (response, failure) -> {
            try {
              if (failure == null) {
                onAnswer(response);
              } else {
                onFailure(Futures.unwrap(failure));
              }
            } catch (RuntimeException e) {
              result.completeExceptionally(e);
            }
          });
    }

    private void onAnswer(Response response) {
      Duration asked =
          made < maxAttempts && safeToRepeat && when.test(response) ? retryAfter(response) : null;
      if (asked != null && asked.compareTo(maxRetryAfter) <= 0) {
        response.close();
        sendAfter(asked);
      } else if (!result.succeed(response)) {
        response.close();
      }
    }

    private void onFailure(Throwable failure) {
      boolean unsent =
          failure instanceof ConnectFailedException || UnsentRequests.isMarked(failure);
      boolean isTransient =
          unsent
              || failure instanceof ConnectionLostException
              || failure instanceof CallTimeoutException;
      if (made < maxAttempts
          && isTransient
          && (safeToRepeat || (unsent && !RedirectFilter.failedAfterRedirect(failure)))) {
        sendAfter(Duration.ZERO);
      } else {
        result.fail(failure);
      }
    }

    private void sendAfter(Duration atLeast) {
      if (!cancellation.isCancelled()) {
        double backoff =
            Math.min(
                Math.scalb((double) firstDelay.toNanos(), made - 1), (double) maxDelay.toNanos());
        long nanos = (long) (backoff * (1 - jitter * ThreadLocalRandom.current().nextDouble()));
        Runnable cancelTimer =
            scheduler.schedule(Duration.ofNanos(Math.max(nanos, atLeast.toNanos())), this::send);
        cancellation.onCancel(cause -> cancelTimer.run());
      }
    }
  }

  /**
   * The wait that an answer asks for. A date counts from the server's own clock, if it shows it.
   */
  private static Duration retryAfter(Response response) {
    String value = response.header("Retry-After").orElse("").trim();
    if (value.matches("[0-9]+")) {
      return Duration.ofSeconds((long) Double.parseDouble(value));
    }
    return HttpDates.parse(value)
        .map(
            then ->
                Duration.between(
                    response.header("Date").flatMap(HttpDates::parse).orElseGet(Instant::now),
                    then))
        .filter(wait -> !wait.isNegative())
        .orElse(Duration.ZERO);
  }

  /** Sets up retries. */
  public static final class Builder {
    private int maxAttempts = 3;
    private Duration firstDelay = Duration.ofMillis(200);
    private Duration maxDelay = Duration.ofSeconds(10);
    private double jitter = 0.5;
    private Duration maxRetryAfter = Duration.ofMinutes(1);
    private Predicate<? super Response> when =
        response -> TRANSIENT_STATUSES.contains(response.status());
    private boolean anyMethod;
    private Scheduler scheduler = Scheduler.system();

    private Builder() {}

    /** Sets how often a request is sent at most, counting the first time. */
    public Builder maxAttempts(int attempts) {
      maxAttempts = ClientBuilder.atLeast(1, attempts, "attempts");
      return this;
    }

    /** Sets the first wait, and the longest that doubling it leads to. */
    public Builder backoff(Duration first, Duration longest) {
      if (longest.compareTo(first) < 0) {
        throw new IllegalArgumentException(
            "The longest wait, " + longest + ", is shorter than the first, " + first);
      }
      firstDelay = Timeouts.checked("first wait", first);
      maxDelay = Timeouts.checked("longest wait", longest);
      return this;
    }

    /**
     * Sets the share of each wait, from 0 to 1, that may be cut at random, so that callers spread
     * out.
     */
    public Builder jitter(double share) {
      if (!(share >= 0 && share <= 1)) {
        throw new IllegalArgumentException("The jitter must be from 0 to 1, not " + share);
      }
      jitter = share;
      return this;
    }

    /**
     * Sets the longest {@code Retry-After} to wait for, 1 minute by default. An answer that asks
     * for more is returned without a retry.
     */
    public Builder maxRetryAfter(Duration longest) {
      maxRetryAfter = Timeouts.checked("longest Retry-After", longest);
      return this;
    }

    /** Sets which answers lead to another attempt, in place of the usual statuses. */
    public Builder when(Predicate<? super Response> test) {
      when = requireNonNull(test, "test");
      return this;
    }

    /** With true, requests of any method are repeated: for a service where that does no harm. */
    public Builder anyMethod(boolean repeat) {
      anyMethod = repeat;
      return this;
    }

    Builder scheduler(Scheduler scheduler) {
      this.scheduler = scheduler;
      return this;
    }

    /** Creates the filter. */
    public Retry build() {
      return new Retry(this);
    }
  }
}
