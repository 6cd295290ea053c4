package dev.understudy.http;

import dev.understudy.http.internal.protocol.HttpSyntax;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads cookie headers by the lenient rules of RFC 6265, section 5.2. */
final class CookieParser {
  private CookieParser() {}

  static List<Cookie> parseRequestHeader(String header) {
    List<Cookie> cookies = new ArrayList<>();
    for (String pair : header.split(";", -1)) {
      cookie(pair, Headers.empty()).ifPresent(cookies::add);
    }
    return cookies;
  }

  static Optional<Cookie> parseResponseHeader(String header) {
    if (!HttpSyntax.isOneLine(header)) {
      return Optional.empty();
    }
    String[] pieces = header.split(";", -1);
    Headers.Builder attributes = Headers.builder();
    for (int i = 1; i < pieces.length; i++) {
      String[] pair = pieces[i].split("=", 2);
      if (HttpSyntax.isToken(pair[0].trim())) {
        attributes.add(pair[0].trim(), pair.length == 2 ? pair[1].trim() : "");
      }
    }
    return cookie(pieces[0], attributes.build());
  }

  private static Optional<Cookie> cookie(String pair, Headers attributes) {
    int equals = pair.indexOf('=');
    String name = equals < 0 ? "" : pair.substring(0, equals).trim();
    return name.isEmpty()
        ? Optional.empty()
        : Optional.of(new Cookie(name, pair.substring(equals + 1).trim(), attributes));
  }

  /** An age too long to count is cut to some 300 years, so that adding it cannot overflow. */
  static Optional<Duration> parseMaxAge(String text) {
    if (!text.matches("-?[0-9]+")) {
      return Optional.empty();
    }
    return Optional.of(
        Duration.ofSeconds((long) Math.max(-1e10, Math.min(1e10, Double.parseDouble(text)))));
  }
}
