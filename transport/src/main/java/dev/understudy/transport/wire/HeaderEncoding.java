package dev.understudy.transport.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.internal.text.TextDecoding;
import java.util.HexFormat;

/** How text in a head becomes bytes and back. Received text has one character per byte. */
public final class HeaderEncoding {
  private HeaderEncoding() {}

  /** One byte per character, or UTF-8 if a character does not fit a byte. */
  public static byte[] of(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > 0xFF) {
        return text.getBytes(UTF_8);
      }
    }
    return text.getBytes(ISO_8859_1);
  }

  /** A URL's target, one character per byte: UTF-8, with whatever would break the line escaped. */
  public static String sendTarget(String target) {
    return isVisibleAscii(target)
        ? target
        : escape(new String(target.getBytes(UTF_8), ISO_8859_1), false);
  }

  /** A received target as text. Raw UTF-8, as some clients send, is read as such. */
  public static String receiveTarget(String target) {
    return isVisibleAscii(target)
        ? target
        : TextDecoding.strict(target.getBytes(ISO_8859_1), UTF_8)
            .orElseGet(() -> escape(target, true));
  }

  private static boolean isVisibleAscii(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) <= ' ' || text.charAt(i) >= 0x7F) {
        return false;
      }
    }
    return true;
  }

  private static String escape(String octets, boolean beyondAscii) {
    StringBuilder out = new StringBuilder();
    for (int i = 0; i < octets.length(); i++) {
      char c = octets.charAt(i);
      if (c <= ' ' || c == 0x7F || (beyondAscii && c > 0x7F)) {
        out.append('%').append(HexFormat.of().withUpperCase().toHexDigits((byte) c));
      } else {
        out.append(c);
      }
    }
    return out.toString();
  }
}
