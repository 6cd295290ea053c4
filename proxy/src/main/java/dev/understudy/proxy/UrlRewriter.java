package dev.understudy.proxy;

import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.proxy.internal.AddressRewriter;
import dev.understudy.proxy.internal.Forwarding;
import dev.understudy.proxy.internal.HeaderEdits;
import dev.understudy.proxy.internal.ProxyAttributes;
import dev.understudy.proxy.internal.RewrittenEtags;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionStage;

/**
 * Replaces the proxy's base URL by the target's in requests, and the target's by the proxy's in
 * responses: in text bodies and text parts, the query, headers that hold URLs, and cookies. The
 * proxy's is the one that each request was sent to. Put it right in front of {@link Forwarder#to}.
 *
 * <p>Only whole addresses are replaced, in any charset, under gzip or deflate, and also where they
 * are escaped for JSON, a URL or HTML. Binary and partial content is never touched. Bodies stream,
 * except that one with a stated length of up to 1 MiB (4 MiB in a request) is read first, so that
 * it keeps a length.
 */
public final class UrlRewriter implements Filter {
  private static final Set<String> READABLE = Set.of("gzip", "x-gzip", "deflate", "identity");

  private final Url target;
  private final String basePath;

  private UrlRewriter(Url target) {
    this.target = TargetUrls.check(target);
    this.basePath = TargetUrls.basePath(target);
  }

  /**
   * Creates the filter for the base URL by which the target knows itself.
   *
   * @throws IllegalArgumentException unless it is an http or https URL without query or credentials
   */
  public static UrlRewriter forTarget(Url target) {
    return new UrlRewriter(target);
  }

  /** Like {@link #forTarget(Url)}. */
  public static UrlRewriter forTarget(String target) {
    return forTarget(Url.of(target));
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    Optional<AddressRewriter> toTarget =
        AddressRewriter.between(
            request.url().origin() + ProxyAttributes.mount(request), target.origin() + basePath);
    if (toTarget.isEmpty()) {
      return next.handle(request);
    }
    AddressRewriter back = toTarget.get().reversed();
    return toTarget
        .get()
        .inRequest(request.withHeaders(outgoing(request)))
        .thenCompose(next::handle)
        .thenCompose(
            response ->
                back.inResponse(
                        request,
                        incoming(markRewritten(response), request),
                        UrlRewriter::withRewrittenEtag)
                    .exceptionally(failure -> ProxyErrorResponses.unusable(request, failure)));
  }

  private static Response markRewritten(Response response) {
    return response
        .attribute(Forwarding.KEY)
        .map(
            how ->
                response.withAttribute(
                    Forwarding.KEY, new Forwarding(how.target(), how.hostKept(), true)))
        .orElse(response);
  }

  private Headers outgoing(Request request) {
    Headers headers =
        HeaderEdits.map(request.headers(), "Accept-Encoding", UrlRewriter::readableCodings);
    headers =
        HeaderEdits.map(
            headers,
            "Origin",
            origin -> origin.equals(request.url().origin()) ? target.origin() : origin);
    return RewrittenEtags.forTarget(headers);
  }

  private static String readableCodings(String accepted) {
    List<String> all = List.of(accepted.split(",", -1));
    List<String> kept =
        all.stream().filter(item -> READABLE.contains(MediaType.parse(item).essence())).toList();
    return kept.isEmpty() ? "identity" : String.join(",", kept).trim();
  }

  private Response incoming(Response response, Request request) {
    Response edited =
        response.withHeaders(
            HeaderEdits.map(
                response.headers(),
                "Set-Cookie",
                cookie -> rewriteCookieScope(cookie, ProxyAttributes.mount(request))));
    boolean confirmsRewrittenEtag =
        response.status() == 304
            && response
                .header("ETag")
                .map(UrlRewriter::rewrittenEtag)
                .filter(
                    tag -> String.join(",", request.headers().all("If-None-Match")).contains(tag))
                .isPresent();
    return confirmsRewrittenEtag ? withRewrittenEtag(edited) : edited;
  }

  private static Response withRewrittenEtag(Response response) {
    return response.withHeaders(
        HeaderEdits.map(response.headers(), "ETag", UrlRewriter::rewrittenEtag)
            .without("Accept-Ranges"));
  }

  /** A weak tag makes no claim about bytes, and stays. */
  private static String rewrittenEtag(String tag) {
    return tag.length() > 1 && tag.startsWith("\"") && tag.endsWith("\"")
        ? tag.substring(0, tag.length() - 1) + RewrittenEtags.ENDING
        : tag;
  }

  /**
   * Maps a cookie's path and drops its domain, which binds it to the proxy's host or IP address.
   */
  private String rewriteCookieScope(String cookie, String mount) {
    String[] pieces = cookie.split(";", -1);
    StringBuilder out = new StringBuilder(pieces[0]);
    for (int i = 1; i < pieces.length; i++) {
      int equals = pieces[i].indexOf('=');
      String name = pieces[i].substring(0, Math.max(0, equals)).trim();
      String value = pieces[i].substring(equals + 1).trim();
      if (name.equalsIgnoreCase("Path") && !movedPath(value, mount).equals(value)) {
        out.append(';').append(pieces[i], 0, equals + 1).append(movedPath(value, mount));
      } else if (!name.equalsIgnoreCase("Domain") || !coversTarget(value)) {
        out.append(';').append(pieces[i]);
      }
    }
    return out.toString();
  }

  private boolean coversTarget(String domain) {
    return ("." + target.host())
        .endsWith((domain.startsWith(".") ? "" : ".") + domain.toLowerCase(Locale.ROOT));
  }

  private String movedPath(String path, String mount) {
    if (path.equals("/") || !path.startsWith("/")) {
      return path;
    }
    String moved =
        TargetUrls.isWithin(path, basePath)
            ? mount + path.substring(basePath.length())
            : TargetUrls.isWithin(basePath, path.replaceFirst("/$", "")) ? mount : path;
    return moved.isEmpty() ? "/" : moved;
  }
}
