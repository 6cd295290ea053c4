package dev.understudy.stubs.internal.match;

import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the time that matching takes. Whatever can take more than linear time calls {@link #check}
 * as it goes. The deadline is bound to the thread while the work runs, since most checks are made
 * from the callbacks of libraries.
 */
public final class MatchDeadline {
  private static final ThreadLocal<@Nullable MatchDeadline> CURRENT = new ThreadLocal<>();

  private final Limits limits;
  private final long nanos;
  private final long start = System.nanoTime();
  private boolean passed;

  private MatchDeadline(Limits limits, long millis) {
    this.limits = limits;
    this.nanos = TimeUnit.MILLISECONDS.toNanos(millis);
  }

  /**
   * Runs work under the deadline that is in force, or else under {@link Limit#MATCH_TIME}.
   *
   * @throws LimitExceededException if a check found it passed, even if the work caught that
   */
  public static <T extends @Nullable Object> T enforce(Limits limits, Supplier<T> work) {
    MatchDeadline outer = CURRENT.get();
    MatchDeadline deadline =
        outer == null ? new MatchDeadline(limits, limits.get(Limit.MATCH_TIME)) : outer;
    deadline.failIfPassed();
    CURRENT.set(deadline);
    try {
      return work.get();
    } finally {
      CURRENT.set(outer);
      deadline.failIfPassed();
    }
  }

  /** Runs work that can be repeated, and gives null if it did not finish in this time. */
  public static <T> @Nullable T attempt(Limits limits, long millis, Supplier<T> work) {
    MatchDeadline outer = CURRENT.get();
    MatchDeadline deadline = new MatchDeadline(limits, millis);
    CURRENT.set(deadline);
    try {
      T result = work.get();
      return deadline.passed ? null : result;
    } catch (LimitExceededException e) {
      if (deadline.passed) {
        return null;
      }
      throw e;
    } finally {
      CURRENT.set(outer);
    }
  }

  /** Throws {@link LimitExceededException} if a deadline is in force and has passed. */
  public static void check() {
    MatchDeadline deadline = CURRENT.get();
    if (deadline != null) {
      deadline.passed |= System.nanoTime() - deadline.start > deadline.nanos;
      deadline.failIfPassed();
    }
  }

  private void failIfPassed() {
    if (passed) {
      throw new LimitExceededException(Limit.MATCH_TIME, limits, "The time that matching takes");
    }
  }
}
