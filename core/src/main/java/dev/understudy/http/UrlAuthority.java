package dev.understudy.http;

import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.text.InternationalHosts;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The {@code user@host:port} of a URL; the port is -1 if none is written. */
record UrlAuthority(
    String text, @Nullable String userInfo, String hostAndPort, String host, int port) {
  static UrlAuthority parse(String text) {
    int at = text.lastIndexOf('@');
    String written = text.substring(at + 1);
    boolean bracketed = written.startsWith("[");
    int hostEnd = bracketed ? written.indexOf(']') + 1 : written.indexOf(':');
    if (hostEnd < 0) {
      hostEnd = written.length();
    }
    if (bracketed && hostEnd < 3) {
      throw malformed("host", written);
    }
    String host =
        bracketed ? written.substring(1, hostEnd - 1) : ascii(written.substring(0, hostEnd));
    for (int i = 0; i < host.length(); i++) {
      char c = host.charAt(i);
      if (c >= 0x7f || !(Character.isLetterOrDigit(c) || "-._~%!$&'()*+,;=:".indexOf(c) >= 0)) {
        throw malformed("host", written);
      }
    }
    String port = written.substring(hostEnd);
    return new UrlAuthority(
        text,
        at < 0 ? null : text.substring(0, at),
        bracketed ? written : host + port,
        host.toLowerCase(Locale.ROOT),
        port(port, written));
  }

  private static String ascii(String host) {
    for (int i = 0; i < host.length(); i++) {
      if (host.charAt(i) > 0x7f) {
        String converted;
        try {
          converted = InternationalHosts.toAscii(host);
        } catch (IllegalArgumentException notAName) {
          throw malformed("host", host);
        }
        if (converted.indexOf(':') >= 0) {
          throw malformed("host", host);
        }
        return converted;
      }
    }
    return host;
  }

  private static int port(String suffix, String written) {
    if (suffix.isEmpty() || suffix.equals(":")) {
      return -1;
    }
    int port = 0;
    for (int i = 1; i < suffix.length() && port <= 65535; i++) {
      char c = suffix.charAt(i);
      port = c >= '0' && c <= '9' ? port * 10 + (c - '0') : Integer.MAX_VALUE;
    }
    if (suffix.charAt(0) != ':' || port > 65535) {
      throw malformed("port", written);
    }
    return port;
  }

  private static IllegalArgumentException malformed(String what, String written) {
    return new IllegalArgumentException(
        "The " + what + " in \"" + HttpSyntax.printable(written) + "\" is not valid");
  }
}
