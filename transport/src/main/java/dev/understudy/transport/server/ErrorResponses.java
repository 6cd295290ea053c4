package dev.understudy.transport.server;

import dev.understudy.http.Body;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.UpstreamFailures;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.HttpSyntax;
import org.slf4j.LoggerFactory;

/** The answers that a server gives by itself. */
final class ErrorResponses {
  private ErrorResponses() {}

  static Response text(int status, String message) {
    return Response.of(status, Body.text(message + "\n"))
        .withHeader("X-Content-Type-Options", "nosniff");
  }

  /** The answer for a handler that failed. A failure that is not the caller's doing is logged. */
  static Response forFailure(Throwable failure, Request request) {
    Response answer = forFailure(failure);
    if (answer.status() == 500) {
      LoggerFactory.getLogger(ErrorResponses.class)
          .error(
              "The handler failed on {} {}",
              request.method(),
              HttpSyntax.printable(request.url().toString()),
              Futures.unwrap(failure));
    }
    return answer;
  }

  static Response forFailure(Throwable failure) {
    Throwable cause = Futures.unwrap(failure);
    int status = UpstreamFailures.statusFor(cause);
    return text(status, status == 500 ? "Internal Server Error" : Futures.describe(cause));
  }

  static Response malformed(Throwable cause) {
    return cause instanceof LimitExceededException
        ? forFailure(cause)
        : text(400, "The request is malformed: " + HttpSyntax.printable(Futures.describe(cause)));
  }
}
