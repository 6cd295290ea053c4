package dev.understudy.cli;

import dev.understudy.http.Attribute;
import dev.understudy.http.Filter;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.Futures;
import dev.understudy.proxy.Forwarder;
import java.util.function.Consumer;

/**
 * Gives a line to each call that ends in front of the stubs, which log all others: tunnels,
 * preflights and refusals.
 */
final class ProxyCallLog {
  private static final Attribute<Boolean> LOGGED = Attribute.named("logged");

  private ProxyCallLog() {}

  static Filter around(Filter front, Consumer<String> log) {
    return (request, next) ->
        front
            .apply(
                request,
                inner ->
                    next.handle(inner).thenApply(response -> response.withAttribute(LOGGED, true)))
            .thenApply(
                response -> {
                  if (response.attribute(LOGGED).isEmpty()) {
                    log.accept(line(request, response));
                  }
                  return response;
                });
  }

  private static String line(Request request, Response response) {
    boolean connect = request.method().equals("CONNECT");
    String outcome =
        response
            .attribute(Forwarder.FAILURE)
            .map(cause -> "failed (" + Futures.describe(cause) + ")")
            .orElse(connect ? "tunnel" : "preflight");
    return request.method()
        + " "
        + (connect ? request.url().authority() : request.url())
        + " -> "
        + response.status()
        + " "
        + outcome;
  }
}
