package dev.understudy.http;

import java.util.concurrent.CompletionStage;

/**
 * Stands in front of a {@link Handler}: changes the request or the response, calls again, or
 * answers by itself. Like a handler, it must not block.
 */
@FunctionalInterface
public interface Filter {
  /** Handles one request. A filter that drops a response from {@code next} closes it. */
  CompletionStage<Response> apply(Request request, Handler next);

  /** Returns a filter that applies this one first and {@code inner} second. */
  default Filter andThen(Filter inner) {
    return (request, next) -> apply(request, next.with(inner));
  }
}
