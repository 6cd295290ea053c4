package dev.understudy.client.internal;

import dev.understudy.http.ConnectionLostException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** The calls that a client has in call, so that closing can wait for them. */
public final class InFlightCalls {
  private final Set<InFlightCall> calls = new HashSet<>();
  private boolean closing;

  /** Takes a new call; false if the client is closed. */
  synchronized boolean add(InFlightCall call) {
    return !closing && calls.add(call);
  }

  synchronized void resume(InFlightCall call) {
    calls.add(call);
  }

  synchronized void removeUnlessBusy(InFlightCall call) {
    if (!call.isBusy() && calls.remove(call) && closing) {
      notifyAll();
    }
  }

  public synchronized void refuseNew() {
    closing = true;
  }

  /**
   * Waits this long for the calls, fails those that are left, and returns the time that remains.
   */
  public Duration finish(Duration grace) {
    long deadline = System.nanoTime() + grace.toNanos();
    for (InFlightCall call : awaitIdle(deadline)) {
      call.abort(
          new ConnectionLostException("The client was closed before the call had ended", null));
    }
    return Duration.ofNanos(Math.max(0, deadline - System.nanoTime()));
  }

  private synchronized List<InFlightCall> awaitIdle(long deadline) {
    try {
      while (!calls.isEmpty()
          && calls.stream().anyMatch(InFlightCall::isBusy)
          && deadline - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return calls.isEmpty() ? List.of() : calls.stream().filter(InFlightCall::isBusy).toList();
  }
}
