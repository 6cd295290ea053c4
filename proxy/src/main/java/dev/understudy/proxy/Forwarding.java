package dev.understudy.proxy;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.CallTimeoutException;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.Futures;
import dev.understudy.http.internal.HopByHop;
import dev.understudy.http.internal.Syntax;
import java.util.Optional;
import java.util.concurrent.CompletionStage;

/** Forwards to one target. */
final class Forwarding implements Handler {
  private final Handler transport;
  private final Url target;
  private final String basePath;
  private final boolean preserveHost;

  Forwarding(Handler transport, Url target, boolean preserveHost) {
    if (!target.isAbsolute()
        || !(target.scheme().equals("http") || target.scheme().equals("https"))) {
      throw new IllegalArgumentException(
          "The target \"" + target + "\" must start with http:// or https:// and a host");
    } else if (target.query().isPresent()
        || target.fragment().isPresent()
        || target.userInfo().isPresent()) {
      throw new IllegalArgumentException(
          "The target \""
              + target
              + "\" must be a base URL, without query, fragment or credentials");
    }
    this.transport = transport;
    this.target = target;
    this.basePath = target.escaped().path().replaceFirst("/+$", "");
    this.preserveHost = preserveHost;
  }

  @Override
  public CompletionStage<Response> handle(Request request) {
    if (request.method().equals("CONNECT")) {
      return completedFuture(
          Response.of(
              405,
              Body.text("This is a reverse proxy for " + target + ", and opens no tunnels\n")));
    }
    String asked = request.url().target();
    Headers headers = HopByHop.strip(request.headers());
    if (!preserveHost) {
      headers = headers.with("Host", target.authority());
    }
    if (Syntax.tokens(request.headers(), "TE").contains("trailers")) {
      headers = headers.withAdded("TE", "trailers").withAdded("Connection", "TE");
    }
    Request outgoing =
        request
            .withUrl(
                target.withTarget(
                    basePath.isEmpty() || asked.equals("*") ? asked : basePath + asked))
            .withHeaders(headers);
    return transport
        .handle(outgoing)
        .handle(
            (response, failure) -> failure == null ? adjust(response, request) : failed(failure));
  }

  private Response adjust(Response response, Request request) {
    Headers headers = HopByHop.strip(response.headers());
    Optional<String> location = headers.first("Location");
    return response.withHeaders(
        location.isEmpty()
            ? headers
            : headers.with("Location", relocate(location.get(), request.url())));
  }

  /** Points a location below the target at the proxy instead, and leaves any other as it is. */
  private String relocate(String location, Url asked) {
    Url url;
    try {
      url = Url.of(location.startsWith("//") ? target.scheme() + ":" + location : location);
    } catch (IllegalArgumentException malformed) {
      return location;
    }
    String path = url.path();
    boolean onTarget =
        url.isAbsolute()
            ? url.origin().equals(target.origin())
            : url.scheme().isEmpty() && path.startsWith("/");
    if (!onTarget || !(path.equals(basePath) || path.startsWith(basePath + "/"))) {
      return location;
    }
    String below = path.substring(basePath.length());
    String rest =
        (below.isEmpty() && !url.isAbsolute() ? "/" : below)
            + url.query().map(query -> "?" + query).orElse("")
            + url.fragment().map(fragment -> "#" + fragment).orElse("");
    return asked.isAbsolute() && (url.isAbsolute() || rest.startsWith("//"))
        ? asked.scheme() + "://" + asked.authority() + rest
        : rest;
  }

  private static Response failed(Throwable failure) {
    Throwable cause = Futures.unwrap(failure);
    return Response.of(
            cause instanceof CallTimeoutException ? 504 : 502,
            Body.text(Futures.describe(cause) + "\n"))
        .withAttribute(Forwarder.FAILURE, cause);
  }
}
