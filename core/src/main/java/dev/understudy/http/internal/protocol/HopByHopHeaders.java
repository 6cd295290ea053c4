package dev.understudy.http.internal.protocol;

import dev.understudy.http.Headers;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The headers that belong to one connection, and stop at a proxy (RFC 9110, section 7.6.1). */
public final class HopByHopHeaders {
  private static final String[] NAMES = {
    "Connection",
    "Keep-Alive",
    "Proxy-Connection",
    "Proxy-Authenticate",
    "Proxy-Authorization",
    "TE",
    "Transfer-Encoding",
    "Upgrade",
    "HTTP2-Settings"
  };

  private HopByHopHeaders() {}

  public static boolean isAlways(String name) {
    for (String hop : NAMES) {
      if (hop.length() == name.length() && hop.equalsIgnoreCase(name)) {
        return true;
      }
    }
    return false;
  }

  /** The end-to-end headers: all but the usual ones and those that {@code Connection} names. */
  public static Headers strip(Headers headers) {
    Headers kept = headers.without(HopByHopHeaders::isAlways);
    if (kept.size() < headers.size()) {
      List<String> named = HttpSyntax.tokens(headers, "Connection");
      if (named.size() == 1) {
        return kept.without(named.get(0));
      } else if (!named.isEmpty()) {
        Set<String> all = new HashSet<>(named);
        return kept.without(name -> all.contains(name.toLowerCase(Locale.ROOT)));
      }
    }
    return kept;
  }
}
