package dev.understudy.transport.client;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.understudy.http.Attribute;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.transport.wire.EventLoops;
import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** One request, from the wait for a connection to the end of its response, over any retries. */
final class ClientCall {
  private static final Set<String> IDEMPOTENT =
      Set.of("GET", "HEAD", "OPTIONS", "TRACE", "PUT", "DELETE");

  final Request request;
  final Route route;
  private final ConnectionPool pool;
  private final CancellableFuture<Response> result = new CancellableFuture<>(this::cancel);
  private volatile @Nullable Throwable cancelled;
  private volatile @Nullable ClientExchange exchange;
  private int retries;

  /** The caller's event loop, if connections may run on it. */
  final @Nullable EventLoop loop;

  final @Nullable CompletableFuture<?> hold;

  /** The call's place among those that wait; the pool guards it. */
  long queuePosition;

  private ClientCall(ConnectionPool pool, Request request) {
    this.pool = pool;
    this.request = request;
    this.hold = request.attribute(ClientTransport.HOLD).orElse(null);
    this.route = Route.of(request, pool.settings);
    this.loop = pool.loops.current(pool.settings.useServerLoops);
  }

  static CompletableFuture<Response> start(ConnectionPool pool, Request request) {
    ClientCall call;
    try {
      call = new ClientCall(pool, request);
    } catch (RuntimeException e) {
      request.body().close();
      return failedFuture(e);
    }
    request.cancellation().onCancel(call::cancel);
    if (call.hold != null) {
      call.hold.whenComplete((result, failure) -> pool.serveAgain());
    }
    if (!call.isDone()) {
      pool.acquire(call);
    }
    return call.result;
  }

  boolean isDone() {
    return result.isDone();
  }

  /** After one stale connection, the other idle ones are likely stale too. */
  boolean needsNewConnection() {
    return retries > 0;
  }

  long timeoutMillis(Attribute<Duration> override, Duration usual) {
    Duration timeout = request.attribute(override).orElse(usual);
    return timeout.isZero() ? 0 : Math.max(1, TimeUnit.MILLISECONDS.convert(timeout));
  }

  /** Makes this the exchange that a cancellation stops; false if the call is over already. */
  boolean attach(ClientExchange attempt) {
    exchange = attempt;
    return cancelled == null;
  }

  private void cancel(Throwable cause) {
    cancelled = cause;
    pool.forget(this);
    fail(cause);
    ClientExchange attempt = exchange;
    if (attempt != null) {
      EventLoops.run(attempt.channel.eventLoop(), () -> attempt.cancel(cause));
    }
  }

  void succeed(Response response) {
    if (!result.succeed(response)) {
      response.close();
    }
  }

  void fail(Throwable cause) {
    if (result.fail(cause)) {
      request.body().close();
    }
  }

  /**
   * Tries again on a new connection if that is safe, and else fails.
   *
   * @param mayHaveArrived whether the server can have acted on the request
   * @param bodyTouched whether any of the request's body was read
   */
  void retryOrFail(Throwable cause, boolean mayHaveArrived, boolean bodyTouched) {
    exchange = null;
    boolean safe =
        (!mayHaveArrived || IDEMPOTENT.contains(request.method()))
            && (!bodyTouched || request.body().isRepeatable());
    if (safe
        && !isDone()
        && retries++ < Math.max(pool.settings.staleRetries, mayHaveArrived ? 0 : 1)) {
      pool.acquire(this);
    } else {
      fail(cause);
    }
  }
}
