package dev.understudy.proxy;

import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.proxy.internal.Forwarding;
import dev.understudy.proxy.internal.HeaderEdits;
import dev.understudy.proxy.internal.ProxyAttributes;
import java.util.concurrent.CompletionStage;

/** Forwards to one target. */
final class TargetForwarder implements Handler {
  private final UpstreamCaller upstream;
  private final Url target;
  private final String basePath;
  private final boolean preserveHost;

  TargetForwarder(UpstreamCaller upstream, Url target, boolean preserveHost) {
    this.upstream = upstream;
    this.target = TargetUrls.check(target);
    this.basePath = TargetUrls.basePath(target);
    this.preserveHost = preserveHost;
  }

  @Override
  public CompletionStage<Response> handle(Request request) {
    if (request.method().equals("CONNECT")) {
      return ProxyErrorResponses.refuse(
          request, 405, "This is a reverse proxy for " + target + ", and opens no tunnels");
    }
    Headers headers = UpstreamCaller.outgoing(request);
    boolean hostKept = preserveHost || request.attribute(ProxyAttributes.OWN_HOST).isPresent();
    if (!hostKept) {
      headers = headers.with("Host", target.authority());
    }
    return upstream.send(
        request.withUrl(target.withTarget(targetOf(request.url()))).withHeaders(headers),
        response ->
            relocate(response, request)
                .withAttribute(Forwarding.KEY, new Forwarding(target, hostKept, false)));
  }

  private String targetOf(Url asked) {
    if (basePath.isEmpty() || asked.path().equals("*")) {
      return asked.target();
    }
    // A call to a route's very prefix has no path left, and goes to the base path itself.
    return basePath + (asked.path().isEmpty() ? asked.target().substring(1) : asked.target());
  }

  private Response relocate(Response response, Request request) {
    return response.headers().contains("Location")
        ? response.withHeaders(
            HeaderEdits.map(
                response.headers(), "Location", location -> relocate(location, request)))
        : response;
  }

  /** Points a location below the target at the proxy instead, and leaves any other as it is. */
  private String relocate(String location, Request request) {
    Url url;
    try {
      url = Url.of(location.startsWith("//") ? target.scheme() + ":" + location : location);
    } catch (IllegalArgumentException malformed) {
      return location;
    }
    boolean onTarget =
        url.isAbsolute()
            ? url.origin().equals(target.origin())
            : url.scheme().isEmpty() && url.path().startsWith("/");
    if (!onTarget || !TargetUrls.isWithin(url.path(), basePath)) {
      return location;
    }
    Url asked = request.url();
    String path = ProxyAttributes.mount(request) + url.path().substring(basePath.length());
    boolean absolute = asked.isAbsolute() && (url.isAbsolute() || path.startsWith("//"));
    return (absolute
            ? asked.scheme() + "://" + asked.authority() + path
            : path.isEmpty() ? "/" : path)
        + url.query().map(query -> "?" + query).orElse("")
        + url.fragment().map(fragment -> "#" + fragment).orElse("");
  }
}
