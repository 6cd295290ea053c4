package dev.understudy.junit;

import dev.understudy.http.internal.concurrent.Futures;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Waits with a timeout, so that a handler that never answers fails its test. */
final class BoundedWaits {
  private static final int SECONDS = 30;

  private BoundedWaits() {}

  static <T> T await(CompletableFuture<T> future, String what) {
    try {
      return future.get(SECONDS, TimeUnit.SECONDS);
    } catch (TimeoutException e) {
      future.cancel(true);
      throw new AssertionError(what + " did not arrive in full within " + SECONDS + " seconds", e);
    } catch (InterruptedException e) {
      future.cancel(true);
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted while waiting");
    } catch (ExecutionException e) {
      throw Futures.unchecked(e);
    }
  }
}
