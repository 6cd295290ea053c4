package dev.understudy.stubs.internal.match;

import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.internal.coding.BlockingDecoder;
import dev.understudy.http.internal.coding.ContentCodings;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** Undoes the content codings of a request's body. */
public final class ContentDecoding {
  private static final int GZIP_START = 3;

  private ContentDecoding() {}

  /** A body as a recording matches it. {@code start} holds its first bytes. */
  public static InputStream open(InputStream sent, Headers headers, byte[] start)
      throws IOException {
    if (!AwsChunkedStream.isFramed(headers, start)) {
      return BlockingDecoder.open(sent, codings(headers, start));
    }
    InputStream content = new BufferedInputStream(new AwsChunkedStream(sent));
    try {
      content.mark(GZIP_START);
      byte[] first = content.readNBytes(GZIP_START);
      content.reset();
      return BlockingDecoder.open(content, orGzip(insideFraming(headers), first));
    } catch (IOException e) {
      content.close();
      throw e;
    }
  }

  private static List<String> insideFraming(Headers headers) {
    return ContentCodings.of(headers).stream()
        .filter(coding -> !coding.equals(AwsChunkedStream.CODING))
        .toList();
  }

  private static List<String> codings(Headers headers, byte[] start) {
    return orGzip(ContentCodings.of(headers), start);
  }

  /** As in WireMock, gzip needs no header. */
  private static List<String> orGzip(List<String> codings, byte[] start) {
    return codings.isEmpty()
            && start.length >= GZIP_START
            && start[0] == 0x1F
            && start[1] == (byte) 0x8B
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

  /** The request without S3's chunk framing; itself if it has none, or a broken one. */
  static Request unframe(Request request) {
    Headers headers = request.headers();
    if (!request.body().isBuffered()
        || !AwsChunkedStream.isAnnounced(headers)
        || !AwsChunkedStream.isFramed(headers, request.body().bytes())) {
      return request;
    }
    try (InputStream content = new AwsChunkedStream(request.body().inputStream())) {
      List<String> codings = insideFraming(headers);
      Headers rest = headers.without("Content-Encoding");
      return request
          .withBody(Body.wrap(content.readAllBytes()))
          .withHeaders(
              codings.isEmpty() ? rest : rest.with("Content-Encoding", String.join(",", codings)));
    } catch (IOException malformed) {
      return request;
    }
  }
}
