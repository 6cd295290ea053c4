package dev.understudy.client.internal.auth;

import dev.understudy.client.internal.Responses;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.transport.client.ClientTransport;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;

/**
 * Keeps connection-based authentication to one user. Each call gets a partition of the pool to
 * itself until its answer has ended, so its rounds share a connection, which only later calls with
 * these credentials use again.
 */
public final class ConnectionPartitions implements Filter {
  private static final int MAX_IDLE = 256;

  private final Deque<Object> idle = new ArrayDeque<>();

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    Object session = take();
    CompletableFuture<Boolean> handshake = new CompletableFuture<>();
    request.cancellation().onCancel(cause -> handshake.complete(true));
    return Futures.call(
            next,
            request
                .withAttribute(ClientTransport.PARTITION, session)
                .withAttribute(ClientTransport.HOLD, handshake))
        .whenComplete((response, failure) -> handshake.complete(true))
        .thenApply(response -> Responses.whenEnded(response, () -> giveBack(session)));
  }

  private synchronized Object take() {
    return idle.isEmpty() ? new Object() : idle.pop();
  }

  private synchronized void giveBack(Object session) {
    if (idle.size() < MAX_IDLE) {
      idle.push(session);
    }
  }
}
