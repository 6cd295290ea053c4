package dev.understudy.http.internal;

import dev.understudy.http.Headers;

/** The headers that belong to one connection, and stop at a proxy (RFC 9110, section 7.6.1). */
public final class HopByHop {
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

  private HopByHop() {}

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
    Headers kept = headers.without(HopByHop::isAlways);
    if (kept.size() < headers.size()) {
      for (String named : Syntax.tokens(headers, "Connection")) {
        kept = kept.without(named);
      }
    }
    return kept;
  }
}
