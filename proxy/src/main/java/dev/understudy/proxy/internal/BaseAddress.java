package dev.understudy.proxy.internal;

import dev.understudy.http.Url;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A base URL in canonical form. The host of an IPv6 address has its brackets, and the path has no
 * final slash.
 */
record BaseAddress(boolean secure, String host, int port, String path) {
  private static final Pattern PLAIN_HOST = Pattern.compile("[a-z0-9._:-]+");

  /** Empty unless it is http or https, with a host that can do no harm in markup or a script. */
  static Optional<BaseAddress> of(Url url) {
    boolean secure = url.scheme().equals("https");
    String host = url.host();
    if (!(secure || url.scheme().equals("http")) || !PLAIN_HOST.matcher(host).matches()) {
      return Optional.empty();
    }
    return Optional.of(
        new BaseAddress(
            secure,
            host.contains(":") ? "[" + host + "]" : host,
            url.port(),
            url.escaped().path().replaceFirst("/+$", "")));
  }

  int defaultPort() {
    return secure ? 443 : 80;
  }

  /** All that follows the scheme's name. */
  String afterScheme() {
    return "://" + host + (port == defaultPort() ? "" : ":" + port) + path;
  }
}
