package dev.understudy.http.internal.protocol;

import dev.understudy.http.Headers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The small pieces of RFC 9110's grammar. */
public final class HttpSyntax {
  private static final boolean[] TOKEN = alphanumericAnd("!#$%&'*+-.^_`|~");

  private HttpSyntax() {}

  /** A table over ASCII of the letters, the digits and {@code others}. */
  public static boolean[] alphanumericAnd(String others) {
    boolean[] table = new boolean[128];
    for (char c = 0; c < table.length; c++) {
      table[c] = Character.isLetterOrDigit(c) || others.indexOf(c) >= 0;
    }
    return table;
  }

  public static boolean isTokenChar(char c) {
    return c < TOKEN.length && TOKEN[c];
  }

  public static boolean isToken(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (!isTokenChar(text.charAt(i))) {
        return false;
      }
    }
    return !text.isEmpty();
  }

  public static String checkToken(String what, String text) {
    if (!isToken(text)) {
      throw new IllegalArgumentException("Not a valid " + what + ": \"" + printable(text) + "\"");
    }
    return text;
  }

  /** Whether the text is free of CR, LF and NUL. */
  public static boolean isOneLine(String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c <= '\r' && (c == '\r' || c == '\n' || c == 0)) {
        return false;
      }
    }
    return true;
  }

  /** The text with control characters spelt out, fit for a log or a terminal. */
  public static String printable(String text) {
    StringBuilder out = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (Character.isISOControl(c)) {
        out.append(String.format(Locale.ROOT, "\\x%02x", (int) c));
      } else {
        out.append(c);
      }
    }
    return out.toString();
  }

  /** The lower-cased items of a header that is a comma-separated list of tokens. */
  public static List<String> tokens(Headers headers, String name) {
    List<String> values = headers.all(name);
    if (values.isEmpty()) {
      return values;
    }
    List<String> tokens = new ArrayList<>(2);
    for (String value : values) {
      for (String item : value.split(",", -1)) {
        if (!item.isBlank()) {
          tokens.add(item.trim().toLowerCase(Locale.ROOT));
        }
      }
    }
    return tokens;
  }

  /** The text as a quoted string. */
  public static String quote(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  /** A duration as people write it: {@code 250 ms}, {@code 30 s}. */
  public static String describe(Duration duration) {
    long millis = duration.toMillis();
    return millis % 1000 == 0 && millis > 0 ? millis / 1000 + " s" : millis + " ms";
  }
}
