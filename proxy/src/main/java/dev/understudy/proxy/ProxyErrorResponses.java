package dev.understudy.proxy;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.CallTimeoutException;
import dev.understudy.http.HttpException;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.UpstreamFailures;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.HttpSyntax;
import java.util.concurrent.CompletionStage;

/**
 * The answers that the proxy gives by itself, marked so that no recorder takes them for a target's.
 */
final class ProxyErrorResponses {
  private ProxyErrorResponses() {}

  /** Answers a request that goes no further, and drops its body. */
  static CompletionStage<Response> refuse(Request request, int status, String message) {
    request.body().close();
    return completedFuture(failed(status, new HttpException(message)));
  }

  /**
   * The answer for a call that could not be sent or got no answer. A fault in the request's own
   * body keeps its 4xx, and a call that its caller ended stays a failure.
   */
  static Response unanswered(Request request, Throwable failure) {
    int status = UpstreamFailures.statusFor(failure);
    return status == 500 || request.cancellation().isCancelled()
        ? unusable(request, failure)
        : failed(status, Futures.unwrap(failure));
  }

  /** The 5xx that replaces a target's response that cannot be passed on. */
  static Response unusable(Request request, Throwable failure) {
    if (request.cancellation().isCancelled()) {
      throw Futures.unchecked(failure);
    }
    Throwable cause = Futures.unwrap(failure);
    return failed(
        cause instanceof CallTimeoutException
            ? 504
            : UpstreamFailures.statusFor(cause) == 503 ? 503 : 502,
        cause);
  }

  static Response failed(int status, Throwable cause) {
    return Response.of(status, Body.text(HttpSyntax.printable(Futures.describe(cause)) + "\n"))
        .withHeader("X-Content-Type-Options", "nosniff")
        .withAttribute(Forwarder.FAILURE, cause);
  }
}
