package dev.understudy.proxy;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.proxy.internal.ProxyAttributes;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletionStage;

/**
 * Puts several handlers behind one port by path prefix. The longest prefix that fits in whole
 * segments wins, and is taken off the path; a {@link Forwarder} and a {@link UrlRewriter} put it
 * back in the addresses that they return. A path without a route gets 404.
 */
public final class Routes implements Handler {
  /** In descending order, so that each prefix comes before the shorter ones that it extends. */
  private final NavigableMap<String, Handler> routes;

  private Routes(Map<String, Handler> routes) {
    this.routes = new TreeMap<>(routes).descendingMap();
  }

  /** Starts without any route. */
  public static Builder builder() {
    return new Builder();
  }

  @Override
  public CompletionStage<Response> handle(Request request) {
    String path = request.url().path();
    for (Map.Entry<String, Handler> route : routes.entrySet()) {
      String prefix = route.getKey();
      if (prefix.isEmpty()) {
        return route.getValue().handle(request);
      } else if (TargetUrls.isWithin(path, prefix)) {
        return route
            .getValue()
            .handle(
                request
                    .withUrl(request.url().withPath(path.substring(prefix.length())))
                    .withAttribute(ProxyAttributes.MOUNT, ProxyAttributes.mount(request) + prefix));
      }
    }
    return ProxyErrorResponses.refuse(
        request,
        404,
        "No route leads to " + path + "; the prefixes are " + routes.descendingKeySet());
  }

  /** Collects routes. Not safe for several threads. */
  public static final class Builder {
    private final Map<String, Handler> routes = new LinkedHashMap<>();

    private Builder() {}

    /**
     * Adds a route. The prefix {@code /} takes all that no other does.
     *
     * @throws IllegalArgumentException if the prefix is not a path, or has a route already
     */
    public Builder route(String prefix, Handler handler) {
      if (!prefix.startsWith("/")
          || prefix.contains("?")
          || prefix.contains("#")
          || prefix.contains("*")) {
        throw new IllegalArgumentException(
            "The prefix \""
                + HttpSyntax.printable(prefix)
                + "\" must be a plain path such as /users");
      } else if (routes.putIfAbsent(
              PercentEncoding.escapePath(prefix).replaceFirst("/+$", ""),
              requireNonNull(handler, "handler"))
          != null) {
        throw new IllegalArgumentException("The prefix " + prefix + " has two routes");
      }
      return this;
    }

    /** Creates the handler. */
    public Routes build() {
      return new Routes(routes);
    }
  }
}
