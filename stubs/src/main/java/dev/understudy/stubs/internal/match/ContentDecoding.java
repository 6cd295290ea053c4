package dev.understudy.stubs.internal.match;

import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.coding.ContentCodings;
import java.util.List;

/** Undoes the content codings of a request's body. */
public final class ContentDecoding {
  private ContentDecoding() {}

  /** What matching takes off a body that starts so. As in WireMock, gzip needs no header. */
  public static List<String> codings(Headers headers, byte[] start) {
    List<String> codings = ContentCodings.of(headers);
    return codings.isEmpty() && start.length > 2 && start[0] == 0x1F && start[1] == (byte) 0x8B
        ? List.of("gzip")
        : codings;
  }

  /**
   * The decoded bytes, or the bytes as they came if they cannot be decoded.
   *
   * @throws LimitExceededException if they grow past {@link Limit#DECOMPRESSED_BODY}
   */
  static byte[] decode(byte[] bytes, Headers headers, Limits limits) {
    try {
      return ContentCodings.decode(bytes, codings(headers, bytes), limits);
    } catch (BodyFormatException malformed) {
      return bytes;
    }
  }
}
