package dev.understudy.stubs.internal.json;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.internal.text.TextDecoding;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The detected encoding of a text file that starts with an ASCII character.
 *
 * @param warning what was guessed or lost, and on which line; null if detection was certain
 */
public record FileEncoding(Charset charset, @Nullable String warning) {
  private static final int BLOCK = 2048;

  public static FileEncoding of(byte[] file) {
    try {
      return of(new ByteArrayInputStream(file));
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }

  /** Reads as far as it needs to, in bounded memory. */
  public static FileEncoding of(InputStream file) throws IOException {
    byte[] head = file.readNBytes(4);
    Optional<Charset> marked = TextDecoding.markedCharset(head);
    if (marked.isPresent() && !marked.get().equals(UTF_8)) {
      return new FileEncoding(marked.get(), null);
    } else if (head.length >= 2 && (head[0] == 0) != (head[1] == 0)) {
      return new FileEncoding(head[0] == 0 ? UTF_16BE : UTF_16LE, null);
    }
    Utf8Evidence evidence = new Utf8Evidence();
    evidence.read(head, file);
    if (evidence.invalid == 0) {
      return new FileEncoding(UTF_8, null);
    }
    String place = "line " + evidence.firstInvalidLine + ": this is not UTF-8, so ";
    // One stray byte must not spoil every other accent in a file that is UTF-8.
    return marked.isPresent() || evidence.beyondAscii > evidence.invalid
        ? new FileEncoding(UTF_8, place + "it was read as U+FFFD; type the character again")
        : new FileEncoding(
            Charset.forName("windows-1252"),
            place + "the file was read as Windows-1252; if its text looks wrong, save it as UTF-8");
  }

  /** The file's text, without a byte order mark. */
  public String decode(byte[] file) {
    return TextDecoding.decode(file, charset);
  }

  /** Counts the valid non-ASCII characters and the invalid UTF-8 sequences. */
  private static final class Utf8Evidence {
    private long beyondAscii;
    private long invalid;
    private long firstInvalidLine = 1;

    void read(byte[] head, InputStream rest) throws IOException {
      byte[] block = Arrays.copyOf(head, BLOCK);
      ByteBuffer bytes = ByteBuffer.wrap(block).position(head.length);
      CharsetDecoder decoder = UTF_8.newDecoder();
      CharBuffer chars = CharBuffer.allocate(BLOCK);
      for (boolean end = false; !end; bytes.compact()) {
        int count = rest.read(block, bytes.position(), bytes.remaining());
        end = count < 0;
        bytes.position(bytes.position() + Math.max(count, 0)).flip();
        CoderResult result;
        do {
          result = decoder.decode(bytes, chars.clear(), end);
          count(chars.array(), chars.position());
          if (result.isError()) {
            invalid++;
            bytes.position(bytes.position() + result.length());
          }
        } while (!result.isUnderflow());
      }
    }

    private void count(char[] chars, int length) {
      for (int i = 0; i < length; i++) {
        if (chars[i] > 0x7F) {
          beyondAscii++;
        } else if (chars[i] == '\n' && invalid == 0) {
          firstInvalidLine++;
        }
      }
    }
  }
}
