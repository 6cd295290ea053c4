package dev.understudy.client;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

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
final class BearerAuth implements Filter {
  /** Where tokens come from. */
  @FunctionalInterface
  interface Source {
    /**
     * Starts getting one.
     *
     * @param request the one that first needed it, with a cancellation that fires once no call
     *     waits
     */
    CompletionStage<AccessToken> fetch(Request request, Handler next);
  }

  /** How early a token is renewed, and how long a pending fetch is shared with new calls. */
  private static final long MARGIN_NANOS = TimeUnit.SECONDS.toNanos(30);

  private final Source source;
  private final Scheduler clock;
  private @Nullable CachedToken current;

  /** A token, or the pending fetch of one. */
  private final class CachedToken {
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

  BearerAuth(Source source, Scheduler clock) {
    this.source = source;
    this.clock = clock;
  }

  /** The user's stage is never cancelled: it may be shared, or be spending a refresh token. */
  static Source onWorker(Supplier<? extends CompletionStage<AccessToken>> supplier) {
    return (request, next) ->
        CompletableFuture.supplyAsync(supplier, Threads.workers()).thenCompose(stage -> stage);
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    return send(request, next, true);
  }

  private CompletionStage<Response> send(Request request, Handler next, boolean first) {
    CachedToken cached;
    boolean isNew;
    boolean wasInUse;
    synchronized (this) {
      CachedToken known = current;
      cached = known != null && known.isUsable() ? known : new CachedToken();
      isNew = cached != known;
      wasInUse = cached.token.isDone();
      current = cached;
      cached.waiting += wasInUse ? 0 : 1;
    }
    CompletableFuture<AccessToken> token = wasInUse ? cached.token : waitFor(cached, request);
    if (isNew) {
      fetch(cached, request, next);
    }
    return token
        .thenCompose(
            given -> next.handle(request.withHeader("Authorization", "Bearer " + given.value())))
        .thenCompose(
            response -> {
              // If a fresh token is refused, fetching another would not help.
              if (response.status() != 401 || !wasInUse) {
                return completedFuture(response);
              }
              forget(cached);
              if (!first || !request.body().isRepeatable()) {
                return completedFuture(response);
              }
              response.close();
              return send(request, next, false);
            });
  }

  private void fetch(CachedToken cached, Request request, Handler next) {
    completedFuture(request.withCancellation(cached.cancellation))
        .thenCompose(own -> source.fetch(own, next))
        .thenApply(token -> requireNonNull(token, "The token source gave null"))
        .whenComplete(
            (token, failure) -> {
              if (failure == null) {
                cached.token.complete(token);
              } else {
                cached.token.completeExceptionally(Futures.unwrap(failure));
              }
            });
  }

  private CompletableFuture<AccessToken> waitFor(CachedToken cached, Request request) {
    CancellableFuture<AccessToken> own =
        new CancellableFuture<>(reason -> stopWaiting(cached, reason));
    request.cancellation().onCancel(own::completeExceptionally);
    cached.token.whenComplete(
        (token, failure) -> {
          if (failure == null) {
            own.succeed(token);
          } else {
            own.fail(failure);
          }
        });
    return own;
  }

  private void stopWaiting(CachedToken cached, Throwable reason) {
    synchronized (this) {
      if (--cached.waiting > 0 || cached.token.isDone()) {
        return;
      }
      forget(cached);
    }
    cached.cancellation.cancel(reason);
  }

  private synchronized void forget(CachedToken cached) {
    if (current == cached) {
      current = null;
    }
  }
}
