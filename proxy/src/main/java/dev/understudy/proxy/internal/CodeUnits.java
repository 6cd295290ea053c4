package dev.understudy.proxy.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.charset.Charset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * How a text's bytes stand for ASCII characters. An address is ASCII, so it can be found and
 * replaced without decoding the rest, and all other bytes stay as they are, valid or not.
 */
final class CodeUnits {
  /** Stands for any character beyond ASCII. */
  static final char OTHER = '\uFFFD';

  static final CodeUnits ASCII = new CodeUnits(US_ASCII, 1, false, null);

  private static final String PROBE = "http://";

  final int width;
  private final Charset charset;
  private final boolean bigEndian;

  /** Each byte's character, for the charsets that do not extend ASCII (EBCDIC). */
  private final char @Nullable [] table;

  private CodeUnits(Charset charset, int width, boolean bigEndian, char @Nullable [] table) {
    this.charset = charset;
    this.width = width;
    this.bigEndian = bigEndian;
    this.table = table;
  }

  /**
   * Decides by a byte order mark or the zero bytes in the first character, and else by the label.
   * Null if that needs more of the text's start.
   */
  static @Nullable CodeUnits detect(byte[] start, boolean ended, Charset label) {
    if (start.length < 2) {
      return ended ? ASCII : null;
    }
    int first = start[0] & 0xFF;
    int second = start[1] & 0xFF;
    if ((first == 0xFF && second == 0xFE) || (first != 0 && second == 0 && !isBigEndian(label))) {
      return start.length < 4 && !ended
          ? null
          : wide(start.length >= 4 && start[2] == 0 && start[3] == 0 ? 4 : 2, false);
    } else if (first == 0xFE && second == 0xFF) {
      return wide(2, true);
    } else if (first == 0 && (second == 0 || !label.name().contains("LE"))) {
      return wide(second == 0 ? 4 : 2, true);
    }
    // EF BB starts UTF-8's byte order mark, which overrules the label as the others do.
    return first == 0xEF && second == 0xBB ? ASCII : labelled(label);
  }

  private static boolean isBigEndian(Charset label) {
    return label.name().contains("BE") && label.name().contains("UTF-");
  }

  private static CodeUnits labelled(Charset label) {
    String name = label.name();
    if (name.contains("UTF-16") || name.contains("UTF-32")) {
      return wide(name.contains("32") ? 4 : 2, !name.contains("LE"));
    } else if (!label.canEncode()
        || Arrays.equals(PROBE.getBytes(label), PROBE.getBytes(US_ASCII))
        || PROBE.getBytes(label).length != PROBE.length()) {
      return ASCII;
    }
    char[] table = new char[256];
    for (int i = 0; i < table.length; i++) {
      String decoded = new String(new byte[] {(byte) i}, label);
      table[i] = decoded.length() == 1 && decoded.charAt(0) < 128 ? decoded.charAt(0) : OTHER;
    }
    return new CodeUnits(label, 1, false, table);
  }

  private static CodeUnits wide(int width, boolean bigEndian) {
    return new CodeUnits(
        Charset.forName("UTF-" + width * 8 + (bigEndian ? "BE" : "LE")), width, bigEndian, null);
  }

  /** The character whose unit starts at this byte. */
  char at(byte[] bytes, int offset) {
    if (table != null) {
      return table[bytes[offset] & 0xFF];
    }
    int value = 0;
    for (int i = 0; i < width; i++) {
      value = value << 8 | (bytes[offset + (bigEndian ? i : width - 1 - i)] & 0xFF);
    }
    return value >= 0 && value < 128 ? (char) value : OTHER;
  }

  byte[] encode(String ascii) {
    return ascii.getBytes(charset);
  }
}
