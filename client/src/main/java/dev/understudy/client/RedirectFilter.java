package dev.understudy.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Attribute;
import dev.understudy.http.Body;
import dev.understudy.http.Cookie;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.http.internal.text.TextDecoding;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Follows redirects as RFC 9110 says (section 15.4). One that cannot be followed is returned. */
final class RedirectFilter implements Filter {
  private static final Attribute<Boolean> LEFT_ORIGIN = Attribute.named("left its origin");

  /** Marks a failure after a redirect, so that a retry knows that the first request arrived. */
  private static final class AfterRedirect extends Exception {
    private static final long serialVersionUID = 1;

    AfterRedirect() {
      super("after a redirect", null, false, false);
    }
  }

  private final int maxRedirects;
  private final boolean keepsCookies;

  /**
   * With {@code keepsCookies}, cookies set during a redirect chain are sent back to their origin.
   */
  RedirectFilter(int maxRedirects, boolean keepsCookies) {
    this.maxRedirects = maxRedirects;
    this.keepsCookies = keepsCookies;
  }

  /** Applies a filter only until a redirect leaves the origin that the call named. */
  static Filter withinOrigin(Filter filter) {
    return (request, next) ->
        request.attribute(LEFT_ORIGIN).isPresent()
            ? next.handle(request)
            : filter.apply(request, next);
  }

  static boolean failedAfterRedirect(Throwable failure) {
    return Arrays.stream(failure.getSuppressed()).anyMatch(AfterRedirect.class::isInstance);
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    Chain chain = new Chain(next);
    chain.send(request, next);
    return chain.result;
  }

  private final class Chain {
    final CancellableFuture<Response> result = new CancellableFuture<>(reason -> stop());
    private final Handler next;
    private volatile @Nullable CompletionStage<Response> hop;
    private Map<String, CookieJar> jars = Map.of();
    private int followed;

    Chain(Handler next) {
      this.next = next;
    }

    private void stop() {
      CompletionStage<Response> running = hop;
      if (running != null) {
        Futures.cancel(running);
      }
    }

    void send(Request request, Handler through) {
      CompletionStage<Response> answer = Futures.call(through, request);
      hop = answer;
      answer.whenComplete(
          (response, failure) -> {
            if (failure != null) {
              fail(Futures.unwrap(failure));
              return;
            }
            try {
              onAnswer(request, response);
            } catch (RuntimeException e) {
              fail(e);
              response.close();
            }
          });
    }

    private void fail(Throwable failure) {
      if (followed > 0 && !failedAfterRedirect(failure)) {
        failure.addSuppressed(new AfterRedirect());
      }
      result.fail(failure);
    }

    private void onAnswer(Request request, Response response) {
      Request following = result.isDone() ? null : nextRequest(request, response);
      if (following == null) {
        if (!result.succeed(response)) {
          response.close();
        }
        return;
      }
      if (followed++ == maxRedirects) {
        throw new TooManyRedirectsException(
            "Gave up after "
                + maxRedirects
                + " redirects, with the next to "
                + following.url()
                + "; look for a loop, or raise maxRedirects");
      }
      response.close();
      request.body().close();
      if (keepsCookies) {
        if (followed == 1) {
          jars = new HashMap<>();
          CookieJar first = jarOf(request);
          response.cookies().forEach(cookie -> first.add(request.url().text(), cookie));
        }
        send(following, next.with(jarOf(following)));
      } else {
        send(following, next);
      }
    }

    private CookieJar jarOf(Request request) {
      return jars.computeIfAbsent(request.url().origin(), origin -> CookieJar.create());
    }
  }

  private static @Nullable Request nextRequest(Request request, Response response) {
    int status = response.status();
    if (status < 301 || (status > 303 && status != 307 && status != 308)) {
      return null;
    }
    Url target =
        response.header("Location").map(location -> resolve(request.url(), location)).orElse(null);
    if (target == null) {
      return null;
    }
    Request next = request.withUrl(target);
    if (status == 303 || (status < 303 && request.method().equals("POST"))) {
      next =
          next.withMethod(request.method().equals("HEAD") ? "HEAD" : "GET")
              .withBody(Body.empty())
              .withHeaders(request.headers().without(RedirectFilter::describesBody));
    } else if (!request.body().isRepeatable()) {
      return null;
    }
    if (target.origin().equals(request.url().origin())) {
      return withoutReplacedCookies(next, response);
    }
    return next.withHeaders(
            next.headers()
                .without(name -> name.equalsIgnoreCase("Host") || Secrets.isSecretHeader(name)))
        .withAttribute(LEFT_ORIGIN, true);
  }

  private static boolean describesBody(String name) {
    String lower = name.toLowerCase(Locale.ROOT);
    return lower.startsWith("content-")
        || List.of("transfer-encoding", "trailer", "expect", "digest").contains(lower);
  }

  /** Drops the caller's cookies that the redirect response sets anew. */
  private static Request withoutReplacedCookies(Request request, Response response) {
    List<Cookie> given = request.cookies();
    if (given.isEmpty()) {
      return request;
    }
    Set<String> replaced =
        response.cookies().stream().map(Cookie::name).collect(Collectors.toSet());
    List<Cookie> kept = given.stream().filter(cookie -> !replaced.contains(cookie.name())).toList();
    if (kept.size() == given.size()) {
      return request;
    }
    Request next = request.withoutHeader("Cookie");
    for (Cookie cookie : kept) {
      next = next.withCookie(cookie);
    }
    return next;
  }

  private static @Nullable Url resolve(Url from, String location) {
    Url target;
    try {
      target = from.resolve(asText(location)).withoutUserInfo().escaped();
    } catch (IllegalArgumentException malformed) {
      return null;
    }
    if (!target.isAbsolute() || !List.of("http", "https").contains(target.scheme())) {
      return null;
    }
    return target.fragment().isPresent()
        ? target
        : target.withFragment(from.fragment().orElse(null));
  }

  /**
   * Decodes a location's raw bytes as UTF-8, or else percent-encodes them, so that none changes.
   */
  private static String asText(String location) {
    return TextDecoding.strict(location.getBytes(ISO_8859_1), UTF_8)
        .orElseGet(
            () ->
                location
                    .chars()
                    .mapToObj(
                        c ->
                            c < 0x80
                                ? Character.toString(c)
                                : String.format(Locale.ROOT, "%%%02X", c))
                    .collect(Collectors.joining()));
  }
}
