package dev.understudy.transport.client;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.understudy.http.Attribute;
import dev.understudy.http.CallTimeoutException;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.CallerConnection;
import dev.understudy.http.internal.call.UnsentRequests;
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
  private final ConnectionPool pool;
  private final CancellableFuture<Response> result = new CancellableFuture<>(this::cancel);
  private volatile @Nullable Throwable cancelled;
  private volatile @Nullable ClientExchange exchange;
  private int retries;
  private boolean repeat;

  /** Changes only as the pool admits the call, if the server has refused HTTP/2. */
  volatile Route route;

  /** The caller's event loop, if connections may run on it. */
  final @Nullable EventLoop loop;

  final @Nullable CompletableFuture<?> hold;

  /** The call's place among those that wait; the pool guards it. */
  long queuePosition;

  long queuedAt;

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
    request.attribute(CallerConnection.KEY).ifPresent(CallerConnection::cancelOnHalfClose);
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

  boolean isRepeat() {
    return repeat;
  }

  /** The connect timeout, which is the largest number if there is none. */
  long connectMillis() {
    long millis = timeoutMillis(ClientTransport.CONNECT_TIMEOUT, pool.settings.connectTimeout);
    return millis == 0 ? Long.MAX_VALUE : millis;
  }

  /** Nine tenths are enough, so that calls which were started together also fail together. */
  boolean hasWaitedOutConnectTimeout() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - queuedAt) >= connectMillis() * 0.9;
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
    ClientExchange attempt = exchange;
    if (attempt != null && cause instanceof CallTimeoutException) {
      attempt.timedOut();
    }
    fail(cause);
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
   * Tries again after a stale connection, on which the server may have acted on the request.
   *
   * @param bodyTouched whether any of the request's body was read
   */
  void retrySent(Throwable cause, boolean bodyTouched) {
    retryIf(
        IDEMPOTENT.contains(request.method()) && retries++ < pool.settings.staleRetries,
        cause,
        bodyTouched);
  }

  /**
   * Tries again with a request that the server has not acted on.
   *
   * @param free whether the attempt is not counted, since the route is making progress
   */
  void retryUnsent(Throwable cause, boolean bodyTouched, boolean free) {
    retryIf(
        free || retries++ < Math.max(pool.settings.staleRetries, 1),
        UnsentRequests.mark(cause),
        bodyTouched);
  }

  private void retryIf(boolean allowed, Throwable cause, boolean bodyTouched) {
    exchange = null;
    if (allowed && !isDone() && (!bodyTouched || request.body().isRepeatable())) {
      repeat = true;
      pool.acquire(this);
    } else {
      fail(cause);
    }
  }
}
