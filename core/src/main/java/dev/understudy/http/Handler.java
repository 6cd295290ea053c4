package dev.understudy.http;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/**
 * Answers requests. A client, a router, a set of stubs and a proxy are each one.
 *
 * <p>A handler is called on an I/O thread and must not block. When the caller goes away, the
 * request's {@link Request#cancellation() cancellation} fires and the returned stage is cancelled,
 * so return a {@link CompletableFuture#copy() copy} of a future that other calls share.
 */
@FunctionalInterface
public interface Handler {
  /** Starts answering. Whoever receives the response reads its body or closes it. */
  CompletionStage<Response> handle(Request request);

  /** Returns this handler behind {@code filter}, which sees each request first. */
  default Handler with(Filter filter) {
    return request -> filter.apply(request, this);
  }
}
