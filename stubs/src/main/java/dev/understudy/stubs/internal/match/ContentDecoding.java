package dev.understudy.stubs.internal.match;

import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.coding.ContentCodings;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.brotli.dec.BrotliInputStream;

/** Undoes the content codings of a request's body. */
final class ContentDecoding {
  private static final int MOST_CODINGS = 4;

  private ContentDecoding() {}

  /**
   * The decoded bytes, or the bytes as they came if they cannot be decoded. As in WireMock, gzip
   * needs no header.
   *
   * @throws LimitExceededException if they grow past {@link Limit#DECOMPRESSED_BODY}
   */
  static byte[] decode(byte[] bytes, Headers headers, Limits limits) {
    List<String> codings = ContentCodings.of(headers);
    if (codings.isEmpty() && bytes.length > 2 && bytes[0] == 0x1F && bytes[1] == (byte) 0x8B) {
      codings = List.of("gzip");
    }
    if (codings.size() > MOST_CODINGS) {
      return bytes;
    }
    byte[] decoded = bytes;
    try {
      for (int i = codings.size() - 1; i >= 0; i--) {
        List<String> coding = codings.subList(i, i + 1);
        if (ContentCodings.areSupported(coding)) {
          decoded = ContentCodings.decode(decoded, coding, limits);
        } else if (coding.contains("br")) {
          decoded = Brotli.decode(decoded, limits);
        } else {
          return bytes;
        }
      }
      return decoded;
    } catch (LimitExceededException e) {
      throw e;
    } catch (IOException | RuntimeException malformed) {
      return bytes;
    }
  }

  /** A class of its own, so that the library loads on first use. */
  private static final class Brotli {
    static byte[] decode(byte[] bytes, Limits limits) throws IOException {
      try (InputStream in = new BrotliInputStream(new ByteArrayInputStream(bytes))) {
        byte[] decoded = in.readNBytes((int) limits.get(Limit.DECOMPRESSED_BODY));
        limits.check(
            Limit.DECOMPRESSED_BODY, decoded.length + (in.read() < 0 ? 0L : 1L), "The body");
        return decoded;
      }
    }
  }
}
