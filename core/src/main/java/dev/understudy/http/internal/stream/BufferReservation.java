package dev.understudy.http.internal.stream;

import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import java.util.concurrent.atomic.AtomicLong;

/**
 * One body's share of {@link Limit#BUFFERED_TOTAL} while it is read into memory. The count is the
 * whole JVM's, as the heap is: many bodies, each within its own limit, could otherwise exhaust it.
 */
public final class BufferReservation {
  private static final AtomicLong TOTAL = new AtomicLong();

  private final Limits limits;
  private long held;
  private boolean released;

  public BufferReservation(Limits limits) {
    this.limits = limits;
  }

  /** Grows to this size, or fails. Small bodies are not counted, so they always fit. */
  public void growTo(long size) {
    if (size > Sources.PIECE) {
      charge(size);
    }
  }

  private synchronized void charge(long size) {
    if (!released) {
      long total = TOTAL.addAndGet(size - held);
      held = size;
      limits.check(Limit.BUFFERED_TOTAL, total, "The sum of the bodies being read into memory");
    }
  }

  public synchronized void release() {
    released = true;
    if (held > 0) {
      TOTAL.addAndGet(-held);
      held = 0;
    }
  }
}
