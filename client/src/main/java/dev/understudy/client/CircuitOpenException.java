package dev.understudy.client;

import dev.understudy.http.HttpException;
import dev.understudy.http.internal.protocol.HttpSyntax;
import java.time.Duration;

/** A {@link CircuitBreaker} has refused a call, so nothing was sent. */
public final class CircuitOpenException extends HttpException {
  private static final long serialVersionUID = 1;
  private final Duration remaining;

  CircuitOpenException(Duration remaining) {
    super(
        "The circuit breaker refused the call after too many failures; "
            + (remaining.isZero()
                ? "a trial call is under way"
                : "it lets one through in " + HttpSyntax.describe(remaining)));
    this.remaining = remaining;
  }

  /** How long until a trial call is let through; zero if one is under way. */
  public Duration remaining() {
    return remaining;
  }
}
