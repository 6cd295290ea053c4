package dev.understudy.transport.server;

import dev.understudy.http.Body;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.UpstreamFailures;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.HttpSyntax;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The short text responses that a server gives by itself. */
public final class ErrorResponses {
  private ErrorResponses() {}

  public static Response text(int status) {
    return text(status, Response.of(status).statusText());
  }

  public static Response text(int status, String message) {
    return Response.of(status, Body.text(message + "\n"))
        .withHeader("X-Content-Type-Options", "nosniff");
  }

  /** The response for a handler that failed, or gave null. A 500 is logged. */
  static Response forFailure(@Nullable Throwable thrown, Request request) {
    Throwable failure =
        thrown != null ? thrown : new IllegalStateException("The handler answered with null");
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
