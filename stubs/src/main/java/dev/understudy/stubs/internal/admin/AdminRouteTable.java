package dev.understudy.stubs.internal.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.text.PercentEncoding;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The table of admin routes. A {@code *} stands for one segment, and a final {@code **} for the
 * rest. The first route that fits wins.
 */
final class AdminRouteTable {
  private record Route(String method, Pattern path, Function<AdminRequest, Response> action) {}

  private final List<Route> routes = new ArrayList<>();

  void add(String method, String path, Function<AdminRequest, Response> action) {
    routes.add(
        new Route(
            method,
            Pattern.compile(path.replace("**", "(.+)").replace("*", "([^/]+)") + "/?"),
            action));
  }

  /** Adds a route that answers with an empty JSON object. */
  void act(String method, String path, Consumer<AdminRequest> action) {
    add(
        method,
        path,
        call -> {
          action.accept(call);
          return AdminResponses.done();
        });
  }

  Response answer(Request request, String path, Limits limits) {
    String method = request.method().equals("HEAD") ? "GET" : request.method();
    Set<String> allowed = new TreeSet<>();
    for (Route route : routes) {
      Matcher match = route.path().matcher(path);
      if (match.matches()) {
        if (route.method().equals(method)) {
          return route
              .action()
              .apply(
                  new AdminRequest(
                      request,
                      match.groupCount() == 0 ? "" : PercentEncoding.decode(match.group(1), UTF_8),
                      limits));
        }
        allowed.add(route.method());
      }
    }
    if (allowed.isEmpty()) {
      throw AdminException.notFound("The admin API has no route " + path);
    }
    String methods = String.join(", ", allowed);
    return AdminResponses.error(405, 405, path + " takes " + methods).withHeader("Allow", methods);
  }
}
