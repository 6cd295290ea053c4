package dev.understudy.http.internal.call;

import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.internal.concurrent.Futures;
import java.util.Arrays;
import java.util.List;

/**
 * Marks a failure as coming from a service that was called. A malformed or oversized body is
 * otherwise taken to be the caller's, and a server answers it with 4xx instead of 500.
 */
public final class UpstreamFailures {
  private static final class Upstream extends Exception {
    private static final long serialVersionUID = 1;

    Upstream() {
      super("in a response", null, false, false);
    }
  }

  private UpstreamFailures() {}

  public static <T extends Throwable> T upstream(T failure) {
    Throwable cause = Futures.unwrap(failure);
    if ((cause instanceof BodyFormatException || cause instanceof LimitExceededException)
        && !isUpstream(cause)) {
      cause.addSuppressed(new Upstream());
    }
    return failure;
  }

  /** The status for a handler's failure: 500 unless the request brought it about. */
  public static int statusFor(Throwable failure) {
    Throwable cause = Futures.unwrap(failure);
    if (isUpstream(cause)) {
      return 500;
    } else if (!(cause instanceof LimitExceededException exceeded)) {
      return cause instanceof BodyFormatException ? 400 : 500;
    } else if (List.of(
            Limit.CONNECTIONS, Limit.PENDING_CALLS, Limit.BUFFERED_TOTAL, Limit.HEADS_TOTAL)
        .contains(exceeded.limit())) {
      return 503;
    } else {
      Limit limit = exceeded.limit();
      return limit == Limit.START_LINE
          ? 414
          : limit == Limit.HEADERS ? 431 : limit == Limit.SLOW_PEER ? 408 : 413;
    }
  }

  private static boolean isUpstream(Throwable failure) {
    return Arrays.stream(Futures.unwrap(failure).getSuppressed())
        .anyMatch(Upstream.class::isInstance);
  }
}
