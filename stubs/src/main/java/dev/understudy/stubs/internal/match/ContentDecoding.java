package dev.understudy.stubs.internal.match;

import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.coding.ContentCodings;
import java.util.List;

/** Undoes the content codings of a request's body. */
final class ContentDecoding {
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
    try {
      return ContentCodings.decode(bytes, codings, limits);
    } catch (BodyFormatException malformed) {
      return bytes;
    }
  }
}
