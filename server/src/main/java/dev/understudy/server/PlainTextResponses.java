package dev.understudy.server;

import dev.understudy.http.Body;
import dev.understudy.http.Response;

/** The short text answers that this module gives by itself. */
final class PlainTextResponses {
  private PlainTextResponses() {}

  static Response answer(int status) {
    return answer(status, Response.of(status).statusText());
  }

  static Response answer(int status, String message) {
    return Response.of(status, Body.text(message + "\n"))
        .withHeader("X-Content-Type-Options", "nosniff");
  }
}
