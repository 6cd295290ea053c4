package dev.understudy.client.internal;

import dev.understudy.http.ConnectionLostException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/** The calls that a client has in flight, so that closing can wait for them. */
final class InFlightCalls {
  private final Set<InFlightCall> flights = new HashSet<>();
  private boolean closing;

  /** Takes a new call; false if the client is closed. */
  synchronized boolean add(InFlightCall flight) {
    return !closing && flights.add(flight);
  }

  synchronized void resume(InFlightCall flight) {
    flights.add(flight);
  }

  synchronized void removeUnlessBusy(InFlightCall flight) {
    if (!flight.isBusy() && flights.remove(flight) && closing) {
      notifyAll();
    }
  }

  synchronized void refuseNew() {
    closing = true;
  }

  /**
   * Waits this long for the calls, fails those that are left, and returns the time that remains.
   */
  Duration finish(Duration grace) {
    long deadline = System.nanoTime() + grace.toNanos();
    for (InFlightCall flight : awaitQuiet(deadline)) {
      flight.abort(
          new ConnectionLostException("The client was closed before the call had ended", null));
    }
    return Duration.ofNanos(Math.max(0, deadline - System.nanoTime()));
  }

  private synchronized List<InFlightCall> awaitQuiet(long deadline) {
    try {
      while (!flights.isEmpty()
          && flights.stream().anyMatch(InFlightCall::isBusy)
          && deadline - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return flights.isEmpty() ? List.of() : flights.stream().filter(InFlightCall::isBusy).toList();
  }
}
