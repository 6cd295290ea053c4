package dev.understudy.http.internal.redact;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.text.TextDecoding;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a body's type and first bytes say about it.
 *
 * @param charset the charset to scan it in, or null if it is not text. It is ISO-8859-1, which
 *     keeps every byte, whenever ASCII bytes always mean ASCII.
 * @param first its first visible character
 */
public record SniffedContent(@Nullable Charset charset, char first) {
  /** How many bytes are examined. */
  public static final int HEAD = 1024;

  private static final String ASCII = "{\"<a=&";

  public static SniffedContent of(MediaType type, byte[] head) {
    Charset charset =
        TextDecoding.markedCharset(head)
            .or(() -> unmarkedUtf16(head, type))
            .or(type::charset)
            .orElse(UTF_8);
    String text = new String(head, 0, Math.min(HEAD, head.length), charset);
    boolean isText =
        type.isText()
            || text.chars().noneMatch(c -> c < ' ' && c != '\t' && c != '\n' && c != '\r');
    char first = (char) text.chars().filter(c -> c > ' ' && c != 0xFEFF).findFirst().orElse(' ');
    return new SniffedContent(
        !isText || isPdf(type, text) ? null : isAsciiSafe(charset) ? ISO_8859_1 : charset, first);
  }

  /** A PDF starts as text but holds byte offsets, which a replacement would break. */
  private static boolean isPdf(MediaType type, String text) {
    return !type.isText() && text.startsWith("%PDF-");
  }

  /** UTF-16 without a mark shows in the zero bytes of its first two characters. */
  private static Optional<Charset> unmarkedUtf16(byte[] head, MediaType type) {
    for (Charset charset : List.of(StandardCharsets.UTF_16LE, StandardCharsets.UTF_16BE)) {
      String start = new String(head, 0, Math.min(4, head.length), charset);
      if (start.length() == 2
          && start.chars().allMatch(c -> c > 0 && c < 0x7F)
          && (type.isText() || "{[<".indexOf(start.charAt(0)) >= 0)) {
        return Optional.of(charset);
      }
    }
    return type.charset()
        .filter(StandardCharsets.UTF_16::equals)
        .map(unmarked -> StandardCharsets.UTF_16BE);
  }

  private static boolean isAsciiSafe(Charset charset) {
    return charset.equals(UTF_8)
        || !charset.canEncode()
        || (charset.newEncoder().maxBytesPerChar() == 1
            && Arrays.equals(ASCII.getBytes(charset), ASCII.getBytes(US_ASCII)));
  }

  public boolean isText() {
    return charset != null;
  }
}
