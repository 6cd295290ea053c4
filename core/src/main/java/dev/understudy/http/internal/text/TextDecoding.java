package dev.understudy.http.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Optional;

/** Decodes bytes as text. */
public final class TextDecoding {
  private TextDecoding() {}

  /** The charset that a byte order mark at the start announces. */
  public static Optional<Charset> markedCharset(byte[] bytes) {
    if (startsWith(bytes, 0xEF, 0xBB, 0xBF)) {
      return Optional.of(UTF_8);
    } else if (startsWith(bytes, 0xFF, 0xFE, 0, 0)) {
      return Optional.of(Charset.forName("UTF-32LE"));
    } else if (startsWith(bytes, 0, 0, 0xFE, 0xFF)) {
      return Optional.of(Charset.forName("UTF-32BE"));
    } else if (startsWith(bytes, 0xFE, 0xFF)) {
      return Optional.of(StandardCharsets.UTF_16BE);
    } else if (startsWith(bytes, 0xFF, 0xFE)) {
      return Optional.of(StandardCharsets.UTF_16LE);
    }
    return Optional.empty();
  }

  /** Decodes by the byte order mark, which is dropped, or else by {@code fallback}. */
  public static String decode(byte[] bytes, Charset fallback) {
    Optional<Charset> marked = markedCharset(bytes);
    int skip = marked.map(charset -> "\uFEFF".getBytes(charset).length).orElse(0);
    return new String(bytes, skip, bytes.length - skip, marked.orElse(fallback));
  }

  /** The text, if every byte is valid in the charset. */
  public static Optional<String> strict(byte[] bytes, Charset charset) {
    try {
      return Optional.of(charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
    } catch (CharacterCodingException e) {
      return Optional.empty();
    }
  }

  /**
   * Decodes a file that a person saved and that starts with ASCII: by its byte order mark, else as
   * UTF-16 if it looks so, else as UTF-8 if it is valid, else as Windows-1252.
   */
  public static String decodeFile(byte[] bytes) {
    if (markedCharset(bytes).isPresent()) {
      return decode(bytes, UTF_8);
    } else if (bytes.length >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
      return new String(
          bytes, bytes[0] == 0 ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE);
    }
    return strict(bytes, UTF_8).orElseGet(() -> new String(bytes, Charset.forName("windows-1252")));
  }

  private static boolean startsWith(byte[] bytes, int... prefix) {
    for (int i = 0; i < prefix.length; i++) {
      if (i >= bytes.length || (bytes[i] & 0xFF) != prefix[i]) {
        return false;
      }
    }
    return true;
  }
}
