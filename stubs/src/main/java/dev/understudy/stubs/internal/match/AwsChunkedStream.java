package dev.understudy.stubs.internal.match;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.http.Headers;
import dev.understudy.http.internal.coding.UnreadableBodyException;
import dev.understudy.http.internal.protocol.HttpSyntax;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The content of an upload in S3's {@code aws-chunked} framing, without the signatures that are new
 * in each call and without the trailing checksum.
 */
public final class AwsChunkedStream extends InputStream {
  static final String CODING = "aws-chunked";

  private static final int LONGEST_LINE = 512;
  private static final Pattern CHUNK_HEAD =
      Pattern.compile("(\\p{XDigit}{1,15})(?:;chunk-signature=[^\\r\\n]*+)?\\r\\n");

  private final InputStream framed;
  private long left;
  private boolean started;
  private boolean ended;

  AwsChunkedStream(InputStream framed) {
    this.framed = new BufferedInputStream(framed);
  }

  /** Older SDKs announce the framing only in place of the body's hash. */
  static boolean isAnnounced(Headers headers) {
    return headers.first("X-Amz-Content-Sha256").orElse("").startsWith("STREAMING-")
        || HttpSyntax.tokens(headers, "Content-Encoding").contains(CODING);
  }

  /** Whether a body that starts so is framed. */
  public static boolean isFramed(Headers headers, byte[] start) {
    return isAnnounced(headers)
        && CHUNK_HEAD
            .matcher(new String(start, 0, Math.min(start.length, LONGEST_LINE), ISO_8859_1))
            .lookingAt();
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (left == 0 && !ended) {
      nextChunk();
    }
    if (ended) {
      return -1;
    }
    int count = framed.read(bytes, offset, (int) Math.min(length, left));
    if (count < 0) {
      throw malformed();
    }
    left -= count;
    return count;
  }

  private void nextChunk() throws IOException {
    if (started && !line().equals("\r\n")) {
      throw malformed();
    }
    started = true;
    Matcher head = CHUNK_HEAD.matcher(line());
    if (!head.matches()) {
      throw malformed();
    }
    left = Long.parseLong(head.group(1), 16);
    ended = left == 0;
  }

  private String line() throws IOException {
    StringBuilder line = new StringBuilder();
    for (int c = 0; c != '\n'; line.append((char) c)) {
      c = framed.read();
      if (c < 0 || line.length() == LONGEST_LINE) {
        throw malformed();
      }
    }
    return line.toString();
  }

  private static IOException malformed() {
    return new UnreadableBodyException("its aws-chunked framing is malformed", null);
  }

  @Override
  public void close() throws IOException {
    framed.close();
  }
}
