package dev.understudy.proxy;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.CallTimeoutException;
import dev.understudy.http.HttpException;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.Futures;
import dev.understudy.http.internal.Syntax;
import java.util.concurrent.CompletionStage;

/**
 * The answers that the proxy gives by itself, marked so that no recorder takes them for a target's.
 */
final class Refusals {
  private Refusals() {}

  /** Answers a request that goes no further, and drops its body. */
  static CompletionStage<Response> refuse(Request request, int status, String message) {
    request.body().close();
    return completedFuture(failed(status, new HttpException(message)));
  }

  /** Like {@link #failed(Throwable)}, but a call that its own caller ended stays a failure. */
  static Response failed(Request request, Throwable failure) {
    if (request.cancellation().isCancelled()) {
      throw Futures.unchecked(failure);
    }
    return failed(failure);
  }

  /** The answer for a target that gave none. */
  static Response failed(Throwable failure) {
    Throwable cause = Futures.unwrap(failure);
    return failed(cause instanceof CallTimeoutException ? 504 : 502, cause);
  }

  static Response failed(int status, Throwable cause) {
    return text(status, Futures.describe(cause)).withAttribute(Forwarder.FAILURE, cause);
  }

  private static Response text(int status, String message) {
    return Response.of(status, Body.text(Syntax.printable(message) + "\n"))
        .withHeader("X-Content-Type-Options", "nosniff");
  }
}
