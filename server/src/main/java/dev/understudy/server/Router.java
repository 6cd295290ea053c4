package dev.understudy.server;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Attribute;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.transport.server.ErrorResponses;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Chooses a route by method and path. The most specific pattern wins, whatever the order of
 * declaration: plain text, then {@code {id:long}} (also {@code int}, {@code uuid} or a regular
 * expression), then {@code {name}} or {@code *} for one segment, then {@code {name...}} or {@code
 * **} for the rest.
 *
 * <p>An unknown path gets 404, and a known one with another method 405 with {@code Allow}. HEAD
 * falls to the GET route, and OPTIONS lists the methods, unless they have routes of their own. An
 * answer without a {@code Date} gets one.
 */
public final class Router implements Handler {
  private static final Attribute<Url> ORIGINAL_URL = Attribute.named("URL before mounting");
  private static final String ANY = "*";

  private record RouteEntry(String method, PathPattern pattern, Handler handler, boolean isMount) {
    /** Among equal patterns, the route that names a method comes first, and HEAD before GET. */
    int rank() {
      return method.equals(ANY) ? 2 : method.equals("GET") ? 1 : 0;
    }

    boolean takes(String asked) {
      return method.equals(asked)
          || method.equals(ANY)
          || (method.equals("GET") && asked.equals("HEAD"));
    }
  }

  private final List<RouteEntry> routes;
  private final Handler filtered;

  private Router(Builder builder) {
    routes =
        builder.routes.stream()
            .sorted(
                Comparator.comparing(RouteEntry::pattern, PathPattern::bySpecificity)
                    .thenComparingInt(RouteEntry::rank))
            .toList();
    filtered = builder.behindFilters(this::dispatch);
  }

  /** Starts a router without routes. */
  public static Builder builder() {
    return new Builder(new BlockingCallRunner());
  }

  /** The URL as the caller addressed it, with the prefixes that mounting has taken off. */
  public static Url originalUrl(Request request) {
    return request.attribute(ORIGINAL_URL).orElse(request.url());
  }

  @Override
  public CompletionStage<Response> handle(Request request) {
    return ResponseStages.map(Futures.call(filtered, request), DateHeader::addIfAbsent);
  }

  private CompletionStage<Response> dispatch(Request request) {
    List<String> path = PathPattern.split(request.url().path());
    Set<String> allowed = new TreeSet<>();
    for (RouteEntry route : routes) {
      Map<String, String> parameters = route.pattern().match(path);
      if (parameters == null) {
        continue;
      } else if (!route.takes(request.method())) {
        allowed.add(route.method());
        continue;
      }
      request.pathParameters().forEach(parameters::putIfAbsent);
      Request matched = parameters.isEmpty() ? request : request.withPathParameters(parameters);
      if (!route.isMount()) {
        return Futures.call(route.handler(), matched);
      }
      CompletionStage<Response> answer =
          Futures.call(route.handler(), below(route.pattern(), matched));
      return allowed.isEmpty()
          ? answer
          : ResponseStages.map(answer, response -> orAllowed(request, response, allowed));
    }
    return completedFuture(allowed.isEmpty() ? ErrorResponses.text(404) : allow(request, allowed));
  }

  private static Request below(PathPattern prefix, Request request) {
    String[] segments = request.url().path().split("/", prefix.fixedLength() + 2);
    String rest = segments.length < prefix.fixedLength() + 2 ? "" : segments[segments.length - 1];
    return request
        .withAttribute(ORIGINAL_URL, originalUrl(request))
        .withUrl(request.url().withPath("/" + rest));
  }

  /** A path that this router knows is no 404, whatever a handler mounted over it says. */
  private static Response orAllowed(Request request, Response mounted, Set<String> allowed) {
    boolean listsMethods =
        mounted.status() == 405
            || (mounted.status() == 204
                && request.method().equals("OPTIONS")
                && mounted.headers().contains("Allow"));
    if (mounted.status() != 404 && !listsMethods) {
      return mounted;
    }
    mounted.close();
    HttpSyntax.tokens(mounted.headers(), "Allow")
        .forEach(method -> allowed.add(method.toUpperCase(Locale.ROOT)));
    return allow(request, allowed);
  }

  private static Response allow(Request request, Set<String> allowed) {
    if (allowed.contains("GET")) {
      allowed.add("HEAD");
    }
    allowed.add("OPTIONS");
    return (request.method().equals("OPTIONS") ? Response.of(204) : ErrorResponses.text(405))
        .withHeader("Allow", String.join(", ", allowed));
  }

  /** The routes, one a line, in the order in which they are tried. */
  @Override
  public String toString() {
    return routes.stream()
        .map(route -> route.method() + " " + route.pattern())
        .collect(Collectors.joining("\n"));
  }

  /**
   * Collects routes. A malformed pattern or a repeated route is an {@link
   * IllegalArgumentException}. Not safe for several threads.
   */
  public static final class Builder {
    private final List<RouteEntry> routes = new ArrayList<>();
    private final Map<List<Object>, RouteEntry> byShape = new HashMap<>();
    private final List<Filter> filters = new ArrayList<>();
    private final BlockingCallRunner workers;

    private Builder(BlockingCallRunner workers) {
      this.workers = workers;
    }

    /** Adds a GET route, which may block. */
    public Builder get(String pattern, Action action) {
      return route("GET", pattern, action);
    }

    /** Adds a POST route, which may block. */
    public Builder post(String pattern, Action action) {
      return route("POST", pattern, action);
    }

    /** Adds a PUT route, which may block. */
    public Builder put(String pattern, Action action) {
      return route("PUT", pattern, action);
    }

    /** Adds a PATCH route, which may block. */
    public Builder patch(String pattern, Action action) {
      return route("PATCH", pattern, action);
    }

    /** Adds a DELETE route, which may block. */
    public Builder delete(String pattern, Action action) {
      return route("DELETE", pattern, action);
    }

    /** Adds a route for every method, which may block. */
    public Builder any(String pattern, Action action) {
      return route(ANY, pattern, action);
    }

    /** Adds a route that may block. The method {@code *} stands for all. */
    public Builder route(String method, String pattern, Action action) {
      return routeAsync(method, pattern, workers.running(requireNonNull(action, "action")));
    }

    /** Adds a GET route that stays on the I/O thread, and so must not block. */
    public Builder getAsync(String pattern, Handler handler) {
      return routeAsync("GET", pattern, handler);
    }

    /** Adds a POST route that stays on the I/O thread, and so must not block. */
    public Builder postAsync(String pattern, Handler handler) {
      return routeAsync("POST", pattern, handler);
    }

    /**
     * Adds a route that stays on the I/O thread, and so must not block. Its request body may be a
     * stream.
     */
    public Builder routeAsync(String method, String pattern, Handler handler) {
      return add(
          new RouteEntry(
              HttpSyntax.checkToken("method", method),
              new PathPattern(pattern),
              CallScope.around(requireNonNull(handler, "handler")),
              false));
    }

    /**
     * Gives a path and all below it to a handler, which sees URLs without the prefix, and the
     * prefix's parameters.
     */
    public Builder mount(String prefix, Handler handler) {
      return add(
          new RouteEntry(
              ANY,
              new PathPattern(prefix + (prefix.endsWith("/") ? "**" : "/**")),
              requireNonNull(handler, "handler"),
              true));
    }

    /**
     * Puts a filter in front of the whole router, its 404 and 405 included. The first added sees a
     * request first.
     */
    public Builder filter(Filter filter) {
      filters.add(requireNonNull(filter, "filter"));
      return this;
    }

    /**
     * Adds routes that stand behind a filter, which sees their path parameters; the others do not
     * meet it.
     */
    public Builder group(Filter filter, Consumer<Builder> routes) {
      Builder group = new Builder(workers).filter(filter);
      routes.accept(group);
      for (RouteEntry route : group.routes) {
        add(
            new RouteEntry(
                route.method(),
                route.pattern(),
                group.behindFilters(route.handler()),
                route.isMount()));
      }
      return this;
    }

    private Handler behindFilters(Handler handler) {
      Handler chain = handler;
      for (int i = filters.size() - 1; i >= 0; i--) {
        chain = chain.with(filters.get(i));
      }
      return filters.isEmpty() ? chain : answeringRefusals(chain);
    }

    private static Handler answeringRefusals(Handler chain) {
      return request ->
          ResponseStages.finish(Futures.call(chain, request), ResponseStages::orRefusal);
    }

    private Builder add(RouteEntry route) {
      RouteEntry earlier =
          byShape.putIfAbsent(List.of(route.method(), route.pattern().shape()), route);
      if (earlier != null) {
        throw new IllegalArgumentException(
            "The route "
                + route.method()
                + " "
                + route.pattern()
                + " could never be reached: "
                + earlier.pattern()
                + " takes the same calls");
      }
      routes.add(route);
      return this;
    }

    /** Makes the router, which is immutable. */
    public Router build() {
      return new Router(this);
    }
  }
}
