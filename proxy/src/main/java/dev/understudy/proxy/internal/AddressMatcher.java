package dev.understudy.proxy.internal;

import dev.understudy.http.internal.text.PercentEncoding;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Recognises one whole address at a place in a text that may not have arrived in full, and spells
 * its replacement as the text spelt it: plainly, or escaped for JSON, a URL or HTML.
 */
final class AddressMatcher {
  enum Result {
    MATCH,
    NO_MATCH,
    NEEDS_MORE
  }

  private static final List<String> SLASHES =
      List.of("/", "\\/", "\\\\\\/", "\\u002f", "%2f", "&#x2f;", "&#47;");
  private static final List<String> COLONS =
      List.of(":", "%3a", "\\:", "\\u003a", "&#x3a;", "&#58;");

  private final BaseAddress from;
  private final BaseAddress to;
  private final CodeUnits units;
  private byte[] text = new byte[0];
  private int at;
  private boolean reachedEnd;
  private boolean webSocket;
  private String colon = ":";
  private String slash = "/";

  AddressMatcher(BaseAddress from, BaseAddress to, CodeUnits units) {
    this.from = from;
    this.to = to;
    this.units = units;
  }

  static boolean mayStartWith(char c) {
    return c == 'h' || c == 'w' || c == 'H' || c == 'W';
  }

  Result match(byte[] text, int start, boolean ended) {
    this.text = text;
    at = start;
    reachedEnd = false;
    boolean found =
        scheme()
            && literal(from.host(), true)
            && port()
            && literal(from.path(), false)
            && !addressContinues();
    return reachedEnd && !ended ? Result.NEEDS_MORE : found ? Result.MATCH : Result.NO_MATCH;
  }

  /** The offset of the first byte after the last match. */
  int end() {
    return at;
  }

  /** What takes the place of the last match. */
  byte[] replacement() {
    StringBuilder out = new StringBuilder(webSocket ? "ws" : "http").append(to.secure() ? "s" : "");
    String rest = to.afterScheme();
    for (int i = 0; i < rest.length(); i++) {
      out.append(spell(rest.charAt(i)));
    }
    return units.encode(out.toString());
  }

  private String spell(char c) {
    if (c == ':' || c == '/') {
      return c == ':' ? colon : slash;
    }
    return isPercentEncoded() ? PercentEncoding.encode(String.valueOf(c)) : String.valueOf(c);
  }

  private boolean isPercentEncoded() {
    return colon.charAt(0) == '%';
  }

  private boolean scheme() {
    webSocket = skip("ws", true);
    if (!(webSocket || skip("http", true)) || skip("s", true) != from.secure()) {
      return false;
    }
    String firstColon = oneOf(COLONS);
    String firstSlash = firstColon == null ? null : oneOf(SLASHES);
    if (firstColon == null || firstSlash == null) {
      return false;
    }
    colon = firstColon;
    slash = firstSlash;
    return oneOf(SLASHES) != null;
  }

  private boolean literal(String expected, boolean anyCase) {
    for (int i = 0; i < expected.length(); i++) {
      char c = expected.charAt(i);
      boolean same =
          c == '/' ? oneOf(SLASHES) != null : skip(spell(c), anyCase || !isAlphanumeric(c));
      if (!same) {
        return false;
      }
    }
    return true;
  }

  private boolean port() {
    int before = at;
    if (!skip(colon, true) || !isDigit(peek(0))) {
      at = before;
      return from.port() == from.defaultPort();
    }
    return skip(Integer.toString(from.port()), false);
  }

  /** Whether what follows makes it another host, port or path segment. */
  private boolean addressContinues() {
    char next = peek(0);
    if (next == '.') {
      return isAlphanumeric(peek(1));
    } else if (next == '%') {
      return !isPercentEncoded();
    }
    return isAlphanumeric(next) || next == '-' || next == '_' || next == '~' || next == '@';
  }

  /** Skips whichever spelling stands here, and returns it in the case that it was written. */
  private @Nullable String oneOf(List<String> spellings) {
    for (String spelling : spellings) {
      if (skip(spelling, true)) {
        StringBuilder written = new StringBuilder();
        for (int i = -spelling.length(); i < 0; i++) {
          written.append(peek(i));
        }
        return written.toString();
      }
    }
    return null;
  }

  private boolean skip(String expected, boolean anyCase) {
    for (int i = 0; i < expected.length(); i++) {
      char seen = peek(i);
      char wanted = expected.charAt(i);
      if (seen != wanted
          && !(anyCase && Character.toLowerCase(seen) == Character.toLowerCase(wanted))) {
        return false;
      }
    }
    at += expected.length() * units.width;
    return true;
  }

  private char peek(int ahead) {
    int offset = at + ahead * units.width;
    if (offset + units.width > text.length) {
      reachedEnd = true;
      return CodeUnits.OTHER;
    }
    return units.at(text, offset);
  }

  private static boolean isDigit(char c) {
    return c >= '0' && c <= '9';
  }

  private static boolean isAlphanumeric(char c) {
    return c < 128 && Character.isLetterOrDigit(c);
  }
}
