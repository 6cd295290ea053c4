package dev.understudy.cli;

import dev.understudy.http.Filter;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.proxy.AllowList;
import dev.understudy.proxy.Forwarder;
import dev.understudy.stubs.Exchange;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Logs the calls that never reach the stubs: tunnels, preflights and refusals. */
final class ProxyCallLog {
  private ProxyCallLog() {}

  static Filter around(Filter front, Consumer<Supplier<String>> log) {
    return (request, next) -> {
      AtomicBoolean passedOn = new AtomicBoolean();
      return front
          .apply(
              request,
              inner -> {
                passedOn.set(true);
                return next.handle(inner);
              })
          .thenApply(
              response -> {
                if (!passedOn.get()) {
                  log.accept(() -> line(request, response));
                }
                return response;
              });
    };
  }

  /** The exchange's line, with the host that its caller named. */
  static String withHost(Exchange exchange, AllowList allowed) {
    Url url = exchange.request().url();
    String line = exchange.toString();
    int target = line.indexOf(' ') + 1;
    return allowed.allows(url)
        ? line.substring(0, target) + url.origin() + line.substring(target)
        : line;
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
