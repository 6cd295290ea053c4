package dev.understudy.http.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.internal.protocol.HttpSyntax;
import java.nio.charset.Charset;
import java.util.HexFormat;

/** Percent-encoding (RFC 3986, section 2.1). Decoding is lenient: a stray percent sign stays. */
public final class PercentEncoding {
  private static final boolean[] UNRESERVED = HttpSyntax.alphanumericAnd("-._~");
  private static final boolean[] PATH = HttpSyntax.alphanumericAnd("-._~!$&'()*+,;=:@/");

  /** Brackets are outside the RFC's query grammar, but servers expect {@code a[]=1} as typed. */
  private static final boolean[] QUERY = HttpSyntax.alphanumericAnd("-._~!$&'()*+,;=:@/?[]");

  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  private PercentEncoding() {}

  /** Encodes a value: everything but letters, digits and {@code -._~}. */
  public static String encode(String value) {
    return encode(value, UNRESERVED, false);
  }

  /** Escapes only what may not stand in a path, and keeps escapes that are there. */
  public static String escapePath(String path) {
    return encode(path, PATH, true);
  }

  /** Escapes only what may not stand in a query, and keeps escapes that are there. */
  public static String escapeQuery(String query) {
    return encode(query, QUERY, true);
  }

  private static String encode(String text, boolean[] allowed, boolean keepEscapes) {
    StringBuilder out = null;
    for (int i = 0; i < text.length(); ) {
      int c = text.codePointAt(i);
      if ((c < allowed.length && allowed[c]) || (keepEscapes && isEscape(text, i))) {
        if (out != null) {
          out.append((char) c);
        }
      } else {
        if (out == null) {
          out = new StringBuilder(text.length() + 16).append(text, 0, i);
        }
        for (byte b : Character.toString(c).getBytes(UTF_8)) {
          out.append('%').append(HEX.toHexDigits(b));
        }
      }
      i += Character.charCount(c);
    }
    return out == null ? text : out.toString();
  }

  /** Decodes a query or form component, in which a plus sign is a space. */
  public static String decodeForm(String text, Charset charset) {
    return decode(text.replace('+', ' '), charset);
  }

  public static String decode(String text, Charset charset) {
    if (text.indexOf('%') < 0) {
      return text;
    }
    StringBuilder out = new StringBuilder(text.length());
    byte[] run = new byte[text.length() / 3];
    for (int i = 0; i < text.length(); ) {
      int count = 0;
      for (; isEscape(text, i); i += 3) {
        run[count++] = (byte) HexFormat.fromHexDigits(text, i + 1, i + 3);
      }
      if (count > 0) {
        out.append(new String(run, 0, count, charset));
      } else {
        out.append(text.charAt(i++));
      }
    }
    return out.toString();
  }

  private static boolean isEscape(String text, int at) {
    return at + 2 < text.length()
        && text.charAt(at) == '%'
        && HexFormat.isHexDigit(text.charAt(at + 1))
        && HexFormat.isHexDigit(text.charAt(at + 2));
  }
}
