package dev.understudy.client.internal.auth;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.client.AccessToken;
import dev.understudy.http.Cancellation;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.concurrent.Threads;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Sends a token that it keeps fresh, with one request for a new one however many calls wait. */
public final class BearerAuth implements Filter {
  /** Where tokens come from. */
  @FunctionalInterface
  public interface Source {
    /**
     * Starts getting one.
     *
     * @param request the one that first needed it, with a cancellation that fires once no call
     *     waits
     */
    CompletionStage<AccessToken> fetch(Request request, Handler next);
  }

  /**
   * How long before its end a token is given up, and how long a source is waited for before it is
   * asked anew.
   */
  private static final long MARGIN_NANOS = TimeUnit.SECONDS.toNanos(30);

  private final Source source;
  private final Scheduler clock;
  private @Nullable Lease current;

  /** One token, from the moment that it is asked for. */
  private final class Lease {
    final CompletableFuture<AccessToken> token = new CompletableFuture<>();
    final Cancellation cancellation = Cancellation.create();
    final long start = clock.nanoTime();
    int waiting;

    boolean isUsable() {
      long age = clock.nanoTime() - start;
      if (!token.isDone()) {
        return age < MARGIN_NANOS;
      }
      return !token.isCompletedExceptionally()
          && token
              .join()
              .lifetime()
              .map(Duration::toNanos)
              .map(life -> age < life - Math.min(MARGIN_NANOS, life / 4))
              .orElse(true);
    }
  }

  public BearerAuth(Source source, Scheduler clock) {
    this.source = source;
    this.clock = clock;
  }

  /** The user's stage is never cancelled: it may be shared, or be spending a refresh token. */
  public static Source onWorker(Supplier<? extends CompletionStage<AccessToken>> supplier) {
    return (request, next) ->
        CompletableFuture.supplyAsync(supplier, Threads.workers()).thenCompose(stage -> stage);
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    return send(request, next, true);
  }

  private CompletionStage<Response> send(Request request, Handler next, boolean first) {
    Lease lease;
    boolean isNew;
    boolean wasInUse;
    synchronized (this) {
      Lease known = current;
      lease = known != null && known.isUsable() ? known : new Lease();
      isNew = lease != known;
      wasInUse = lease.token.isDone();
      current = lease;
      lease.waiting += wasInUse ? 0 : 1;
    }
    CompletableFuture<AccessToken> token = wasInUse ? lease.token : waitFor(lease, request);
    if (isNew) {
      fetch(lease, request, next);
    }
    return token
        .thenCompose(
            given -> next.handle(request.withHeader("Authorization", "Bearer " + given.value())))
        .thenCompose(
            response -> {
              // A token that is refused while new would only be followed by another like it.
              if (response.status() != 401 || !wasInUse) {
                return completedFuture(response);
              }
              forget(lease);
              if (!first || !request.body().isRepeatable()) {
                return completedFuture(response);
              }
              response.close();
              return send(request, next, false);
            });
  }

  private void fetch(Lease lease, Request request, Handler next) {
    completedFuture(request.withCancellation(lease.cancellation))
        .thenCompose(own -> source.fetch(own, next))
        .thenApply(token -> requireNonNull(token, "The token source gave null"))
        .whenComplete(
            (token, failure) -> {
              if (failure == null) {
                lease.token.complete(token);
              } else {
                lease.token.completeExceptionally(Futures.unwrap(failure));
              }
            });
  }

  private CompletableFuture<AccessToken> waitFor(Lease lease, Request request) {
    CancellableFuture<AccessToken> own = new CancellableFuture<>(reason -> leave(lease, reason));
    request.cancellation().onCancel(own::completeExceptionally);
    lease.token.whenComplete(
        (token, failure) -> {
          if (failure == null) {
            own.succeed(token);
          } else {
            own.fail(failure);
          }
        });
    return own;
  }

  private void leave(Lease lease, Throwable reason) {
    synchronized (this) {
      if (--lease.waiting > 0 || lease.token.isDone()) {
        return;
      }
      forget(lease);
    }
    lease.cancellation.cancel(reason);
  }

  private synchronized void forget(Lease lease) {
    if (current == lease) {
      current = null;
    }
  }
}
