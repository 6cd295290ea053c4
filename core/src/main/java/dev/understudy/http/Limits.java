package dev.understudy.http;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;

/** An immutable value for each {@link Limit}. */
public final class Limits {
  private static final Limits DEFAULTS = new Limits(Map.of());

  private final Map<Limit, Long> changed;

  private Limits(Map<Limit, Long> changed) {
    this.changed = changed;
  }

  /** Returns the defaults, which lie well above what ordinary programs send. */
  public static Limits defaults() {
    return DEFAULTS;
  }

  /** The value of a limit, in the unit that its constant names. */
  public long get(Limit limit) {
    Long value = changed.get(limit);
    return value == null ? limit.defaultValue() : value;
  }

  /**
   * Returns a copy with another value for one limit.
   *
   * @throws IllegalArgumentException unless the value is from 1 to {@link Integer#MAX_VALUE}
   */
  public Limits with(Limit limit, long value) {
    if (value < 1 || value > Integer.MAX_VALUE) {
      throw new IllegalArgumentException(
          "The " + limit + " limit must be from 1 to " + Integer.MAX_VALUE + ", not " + value);
    }
    Map<Limit, Long> copy = new HashMap<>(changed);
    copy.put(limit, value);
    return new Limits(copy);
  }

  /**
   * Refuses an amount that is over a limit.
   *
   * @param what starts the error's sentence, as in "The request body"
   * @throws LimitExceededException if it is over
   */
  public void check(Limit limit, long amount, String what) {
    if (amount > get(limit)) {
      throw new LimitExceededException(limit, this, what);
    }
  }

  @Override
  public String toString() {
    return Limit.all().stream()
        .map(limit -> limit + "=" + get(limit))
        .collect(Collectors.joining(", "));
  }
}
