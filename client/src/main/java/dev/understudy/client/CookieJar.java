package dev.understudy.client;

import dev.understudy.http.Cookie;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import java.time.Clock;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;

/**
 * Keeps cookies between calls, in memory, and sends them back by the rules of RFC 6265: by host and
 * path, whatever the port. Safe for any thread, and clients can share one.
 *
 * <p>It holds 3,000 cookies of up to 4 KiB, 180 for one domain, and drops the least recently used.
 */
public final class CookieJar implements Filter {
  private static final int MAX_COOKIES = 3000;
  private static final int MAX_PER_DOMAIN = 180;

  private final Clock clock;
  private final Map<StoredCookie.Key, StoredCookie> cookies = new LinkedHashMap<>(16, 0.75f, true);
  private long added;

  CookieJar(Clock clock) {
    this.clock = clock;
  }

  /** Creates an empty jar. */
  public static CookieJar create() {
    return new CookieJar(Clock.systemUTC());
  }

  /**
   * Stores a cookie as if this URL had set it; false if the URL may not. An expired one removes the
   * stored cookie of that name.
   */
  public boolean add(String url, Cookie cookie) {
    return add(Url.of(url), cookie);
  }

  private synchronized boolean add(Url url, Cookie cookie) {
    Instant now = clock.instant();
    StoredCookie stored = StoredCookie.accept(url, cookie, now, added++);
    if (stored == null) {
      return false;
    }
    StoredCookie old = cookies.get(stored.key());
    if (old != null && old.cookie().isSecure() && !StoredCookie.isSecure(url)) {
      return false;
    }
    cookies.put(stored.key(), old == null ? stored : stored.inPlaceOf(old));
    cookies.values().removeIf(each -> each.hasExpired(now));
    List<StoredCookie.Key> sameDomain =
        cookies.keySet().stream()
            .filter(key -> key.domain().equals(stored.key().domain()))
            .toList();
    if (sameDomain.size() > MAX_PER_DOMAIN) {
      cookies.remove(sameDomain.get(0));
    } else if (cookies.size() > MAX_COOKIES) {
      cookies.remove(cookies.keySet().iterator().next());
    }
    return true;
  }

  /** Every cookie that has not expired, as it was set, oldest first. */
  public synchronized List<Cookie> cookies() {
    Instant now = clock.instant();
    return cookies.values().stream()
        .filter(each -> !each.hasExpired(now))
        .sorted(Comparator.comparingLong(StoredCookie::order))
        .map(StoredCookie::cookie)
        .toList();
  }

  /** The cookies that a request to this URL would carry, in its order. */
  public List<Cookie> cookiesFor(String url) {
    return cookiesFor(Url.of(url));
  }

  private synchronized List<Cookie> cookiesFor(Url url) {
    Instant now = clock.instant();
    List<StoredCookie> matching =
        cookies.values().stream()
            .filter(each -> each.matches(url) && !each.hasExpired(now))
            .sorted(StoredCookie.SENDING_ORDER)
            .toList();
    matching.forEach(each -> cookies.put(each.key(), each));
    return matching.stream().map(StoredCookie::cookie).toList();
  }

  /** Removes every cookie. */
  public synchronized void clear() {
    cookies.clear();
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    List<String> given = request.cookies().stream().map(Cookie::name).toList();
    Request sent = request;
    for (Cookie cookie : cookiesFor(request.url())) {
      if (!given.contains(cookie.name())) {
        sent = sent.withCookie(cookie);
      }
    }
    return next.handle(sent)
        .thenApply(
            response -> {
              response.cookies().forEach(cookie -> add(request.url(), cookie));
              return response;
            });
  }

  @Override
  public synchronized String toString() {
    return "a jar of " + cookies.size() + " cookies";
  }
}
