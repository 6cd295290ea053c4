package dev.understudy.proxy;

import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.proxy.internal.HeaderEdits;
import dev.understudy.proxy.internal.ProxyAttributes;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.regex.Pattern;

/**
 * Lets a caller name its destination as {@code /?url=https%3A%2F%2Fexample.com%2Fa.pdf}, which a
 * web page can do where it cannot use a proxy. A host that is not allowed gets 403 before any
 * look-up or connection. A redirect is pointed back at the proxy, where its host is checked in
 * turn.
 *
 * <p>The request goes to the next handler with the destination as its URL; {@link
 * Forwarder#toNamedHosts} at the end of the chain sends it on. All other requests pass through as
 * they are.
 */
public final class UrlParameter implements Filter {
  private static final Pattern UNENCODED = Pattern.compile("(?i)url=https?://.*");

  private final AllowList allowed;

  private UrlParameter(AllowList allowed) {
    this.allowed = allowed;
  }

  /** Creates the filter for these hosts. */
  public static UrlParameter allowing(AllowList allowed) {
    return new UrlParameter(allowed);
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    List<String> named =
        request.url().path().equals("/") && !ProxyAttributes.isNamed(request)
            ? urlParameters(request.url())
            : List.of();
    if (named.isEmpty()) {
      return next.handle(request);
    } else if (named.size() > 1) {
      return ProxyErrorResponses.refuse(request, 400, "Give the url parameter only once");
    }
    Url url;
    try {
      url = Url.of(named.get(0)).withFragment(null).escaped();
    } catch (IllegalArgumentException e) {
      return ProxyErrorResponses.refuse(
          request, 400, "The url parameter is malformed: " + Futures.describe(e));
    }
    if (url.scheme().isEmpty()) {
      return ProxyErrorResponses.refuse(
          request, 400, "The url parameter must be a whole URL, starting with http:// or https://");
    } else if (!allowed.allows(url)) {
      return AllowList.refuse(request, url);
    }
    return next.handle(ForwardProxy.named(request, url))
        .thenApply(
            response ->
                response.withHeaders(
                    HeaderEdits.map(
                        response.headers(), "Location", location -> throughProxy(url, location))));
  }

  /**
   * A URL that was not encoded takes the rest of the query, so that it keeps its own parameters and
   * escapes.
   */
  private static List<String> urlParameters(Url asked) {
    String query = asked.query().orElse("");
    return UNENCODED.matcher(query).matches()
        ? List.of(query.substring("url=".length()))
        : asked.queryParameters().all("url");
  }

  private static String throughProxy(Url from, String location) {
    try {
      Url to = from.resolve(location);
      return TargetUrls.isHttp(to)
          ? "/?url="
              + PercentEncoding.encode(to.withFragment(null).text())
              + to.fragment().map(fragment -> "#" + fragment).orElse("")
          : location;
    } catch (IllegalArgumentException malformed) {
      return location;
    }
  }
}
