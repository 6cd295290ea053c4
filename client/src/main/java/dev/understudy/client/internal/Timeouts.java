package dev.understudy.client.internal;

import java.time.Duration;

/** Checks the durations that users give. */
public final class Timeouts {
  /** Anything longer is as good as for ever, and would overflow a count of nanoseconds. */
  private static final Duration LONGEST = Duration.ofDays(36_500);

  private Timeouts() {}

  public static Duration checked(String what, Duration duration) {
    if (duration.isNegative()) {
      throw new IllegalArgumentException(
          "The " + what + " must not be negative, unlike " + duration);
    }
    return duration.compareTo(LONGEST) <= 0 ? duration : LONGEST;
  }
}
