package dev.understudy.proxy;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.call.UpstreamFailures;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.HttpSyntax;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletionStage;
import java.util.stream.Collectors;

/**
 * Lets pages from chosen origins read the answers. It answers preflights itself, replaces the CORS
 * headers of the handler behind it, and exposes every other header. Bodies pass untouched.
 *
 * <p>A request from another origin is still served, as it would be without this filter, but the
 * browser keeps the answer from the page; its preflight gets 403. If the handler fails because a
 * page's request is malformed or over a limit, this filter answers as the server would, so that the
 * page can read why.
 */
public final class Cors implements Filter {
  private static final String ANY = "*";
  private static final String PREFIX = "Access-Control-";

  private final Set<String> origins;

  private Cors(Set<String> origins) {
    this.origins = origins;
  }

  /**
   * Allows these origins, such as {@code http://localhost:5173}, with credentials. {@code *} allows
   * every other origin too, without credentials.
   *
   * @throws IllegalArgumentException if one is not a scheme, a host and perhaps a port
   */
  public static Cors allowing(String... origins) {
    return allowing(List.of(origins));
  }

  /** Like {@link #allowing(String...)}. */
  public static Cors allowing(Collection<String> origins) {
    return new Cors(origins.stream().map(Cors::normalise).collect(Collectors.toUnmodifiableSet()));
  }

  private static String normalise(String origin) {
    if (origin.equals(ANY)) {
      return origin;
    }
    Url url = Url.of(origin);
    if (!url.isAbsolute()
        || !url.target().equals("/")
        || url.userInfo().isPresent()
        || url.fragment().isPresent()
        || origin.contains(ANY)) {
      throw new IllegalArgumentException(
          "\""
              + HttpSyntax.printable(url.toString())
              + "\" is not an origin: write one such as http://localhost:5173, without a path, or * for all");
    }
    return url.origin();
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    String origin = request.header("Origin").orElse("");
    Optional<String> method = request.header(PREFIX + "Request-Method");
    if (!origin.isEmpty() && method.isPresent() && request.method().equals("OPTIONS")) {
      return preflight(request, origin, method.get());
    }
    CompletionStage<Response> answer =
        origin.isEmpty()
            ? next.handle(request)
            : Futures.call(next, request).exceptionally(Cors::errorResponse);
    return answer.thenApply(response -> response.withHeaders(replace(response.headers(), origin)));
  }

  /** The server's own answer to this failure would lack the headers that let a page read it. */
  private static Response errorResponse(Throwable failure) {
    int status = UpstreamFailures.statusFor(failure);
    if (status == 500) {
      throw Futures.unchecked(failure);
    }
    return ProxyErrorResponses.failed(status, Futures.unwrap(failure));
  }

  private boolean allows(String origin) {
    return origins.contains(ANY) || origins.contains(origin);
  }

  private CompletionStage<Response> preflight(Request request, String origin, String method) {
    if (!allows(origin)) {
      return ProxyErrorResponses.refuse(
          request, 403, "The origin " + origin + " is not allowed (--cors)");
    }
    request.body().close();
    Headers headers = grant(Headers.empty(), origin).withAdded(PREFIX + "Allow-Methods", method);
    List<String> asked = request.headers().all(PREFIX + "Request-Headers");
    if (!asked.isEmpty()) {
      headers = headers.withAdded(PREFIX + "Allow-Headers", String.join(", ", asked));
    }
    if (request.headers().contains(PREFIX + "Request-Private-Network")) {
      headers = headers.withAdded(PREFIX + "Allow-Private-Network", "true");
    }
    return completedFuture(
        Response.of(204)
            .withHeaders(
                headers
                    .withAdded(PREFIX + "Max-Age", "600")
                    .withAdded(
                        "Vary",
                        "Origin, Access-Control-Request-Method, Access-Control-Request-Headers")));
  }

  private Headers replace(Headers given, String origin) {
    Headers headers =
        given.without(name -> name.regionMatches(true, 0, PREFIX, 0, PREFIX.length()));
    if (!origin.isEmpty() && allows(origin)) {
      // By name, because a star does not count for a request with credentials.
      Set<String> names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
      headers.forEach((name, value) -> names.add(name));
      names.remove("Set-Cookie");
      headers = grant(headers, origin);
      if (!names.isEmpty()) {
        headers = headers.withAdded(PREFIX + "Expose-Headers", String.join(", ", names));
      }
    }
    List<String> varies = HttpSyntax.tokens(headers, "Vary");
    return varies.contains("origin") || varies.contains(ANY)
        ? headers
        : headers.withAdded("Vary", "Origin");
  }

  private Headers grant(Headers headers, String origin) {
    return !origin.equals(ANY) && origins.contains(origin)
        ? headers
            .withAdded(PREFIX + "Allow-Origin", origin)
            .withAdded(PREFIX + "Allow-Credentials", "true")
        : headers.withAdded(PREFIX + "Allow-Origin", ANY);
  }
}
