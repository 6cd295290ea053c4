package dev.understudy.transport.server;

import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import java.util.concurrent.atomic.AtomicLong;

/**
 * One connection's or stream's share of {@link Limit#HEADS_TOTAL}. The count is the whole JVM's, as
 * the heap is. Used on one event loop.
 */
final class HeadReservation {
  private static final AtomicLong TOTAL = new AtomicLong();

  /** The objects behind one parsed field. */
  private static final int FIELD_COST = 128;

  /**
   * What a head may cost without being counted, so that ordinary calls pass when others fill up.
   */
  private static final int FREE_WHILE_UNFINISHED = 2 * 1024;

  private static final int FREE_WHEN_WHOLE = 16 * 1024;

  private final Limits limits;
  private long largestWhole;
  private long held;

  HeadReservation(Limits limits) {
    this.limits = limits;
  }

  /** Counts what has come of a head, in place of what was counted before, or fails. */
  void unfinished(long bytes, int fields) {
    long cost = cost(bytes, fields);
    resize(largestWhole + (cost > FREE_WHILE_UNFINISHED ? cost : 0));
  }

  /**
   * Counts a whole head, or fails. The largest stays counted, as a parser's buffer never shrinks.
   */
  void whole(long bytes, int fields) {
    long cost = cost(bytes, fields);
    if (cost > FREE_WHEN_WHOLE) {
      largestWhole = Math.max(largestWhole, cost);
    }
    resize(largestWhole);
  }

  void release() {
    largestWhole = 0;
    resize(0);
  }

  /** The bytes are held twice: in the parser's buffer, and as strings. */
  private static long cost(long bytes, int fields) {
    return 2 * bytes + (long) FIELD_COST * fields;
  }

  private void resize(long size) {
    long growth = size - held;
    if (growth != 0) {
      held = size;
      long total = TOTAL.addAndGet(growth);
      if (growth > 0) {
        limits.check(Limit.HEADS_TOTAL, total, "The sum of the request heads in memory");
      }
    }
  }
}
