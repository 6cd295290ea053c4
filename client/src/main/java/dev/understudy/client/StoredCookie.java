package dev.understudy.client;

import dev.understudy.http.Cookie;
import dev.understudy.http.Url;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A cookie with what RFC 6265 (section 5.3) derives from where and when it was set. */
record StoredCookie(Key key, Cookie cookie, Instant expires, long order) {
  record Key(String name, String domain, boolean hostOnly, String path) {}

  static final Comparator<StoredCookie> SENDING_ORDER =
      Comparator.<StoredCookie>comparingInt(each -> -each.key.path.length())
          .thenComparingLong(StoredCookie::order);

  /** For the name and value together, as in browsers. The attributes may take as much again. */
  private static final int MAX_BYTES = 4096;

  private static final Pattern ADDRESS = Pattern.compile("[0-9.]+|.*:.*");

  /**
   * Top-level domains, and the usual second levels under a country's. This is not the whole public
   * suffix list.
   */
  private static final Pattern PUBLIC_SUFFIX =
      Pattern.compile("([^.]*|(ac|co|com|edu|go|gob|gov|mil|ne|net|or|org)\\.[a-z]{2})\\.?");

  /** The cookie as stored, or null if this URL may not set it. */
  static @Nullable StoredCookie accept(Url url, Cookie cookie, Instant now, long order) {
    String host = url.host();
    String domain = cookie.domain().orElse(host);
    boolean hostOnly = cookie.domain().isEmpty() || PUBLIC_SUFFIX.matcher(domain).matches();
    if (!(hostOnly ? host.equals(domain) : isWithin(host, domain))
        || cookie.name().length() + cookie.value().length() > MAX_BYTES
        || cookie.toHeader().length() > 2 * MAX_BYTES
        || (cookie.isSecure() && !isSecure(url))
        || !meetsPrefixRules(cookie)) {
      return null;
    }
    int slash = url.path().lastIndexOf('/');
    String path = cookie.path().orElse(slash <= 0 ? "/" : url.path().substring(0, slash));
    Instant expires = cookie.maxAge().map(now::plus).or(cookie::expires).orElse(Instant.MAX);
    return new StoredCookie(new Key(cookie.name(), domain, hostOnly, path), cookie, expires, order);
  }

  private static boolean meetsPrefixRules(Cookie cookie) {
    String name = cookie.name().toLowerCase(Locale.ROOT);
    if (name.startsWith("__host-")) {
      return cookie.isSecure()
          && cookie.domain().isEmpty()
          && cookie.path().equals(Optional.of("/"));
    }
    return cookie.isSecure() || !name.startsWith("__secure-");
  }

  /** As in browsers, this machine counts as secure without TLS. */
  static boolean isSecure(Url url) {
    return url.scheme().equals("https")
        || List.of("localhost", "127.0.0.1", "::1").contains(url.host());
  }

  private static boolean isWithin(String host, String domain) {
    return host.equals(domain) || (host.endsWith("." + domain) && !ADDRESS.matcher(host).matches());
  }

  StoredCookie inPlaceOf(StoredCookie old) {
    return new StoredCookie(key, cookie, expires, old.order);
  }

  boolean hasExpired(Instant now) {
    return !expires.isAfter(now);
  }

  boolean matches(Url url) {
    String path = url.path().isEmpty() ? "/" : url.path();
    return (key.hostOnly ? url.host().equals(key.domain) : isWithin(url.host(), key.domain))
        && (path.equals(key.path)
            || path.startsWith(key.path.endsWith("/") ? key.path : key.path + "/"))
        && (!cookie.isSecure() || isSecure(url));
  }
}
