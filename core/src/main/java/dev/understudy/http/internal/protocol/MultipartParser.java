package dev.understudy.http.internal.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.text.TextDecoding;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Splits a multipart body as it arrives, holding no more than one part's headers. Every byte goes
 * to the listener exactly once, as framing or as data. Bare LF line ends are accepted.
 */
public final class MultipartParser {
  /** Receives the pieces in order, and may keep the arrays. */
  public interface Listener {
    /** The preamble, a delimiter, a part's header block, or the epilogue. */
    default void framing(byte[] bytes) {}

    void partStart(Headers headers);

    void partData(byte[] bytes);

    void partEnd();
  }

  private enum State {
    PREAMBLE,
    HEADERS,
    DATA,
    EPILOGUE
  }

  private static final int SLICE = 32 * 1024;
  private static final int MAX_PADDING = 256;
  private static final int NO = -1;
  private static final int UNDECIDED = -2;

  private final byte[] delimiter;
  private final Limits limits;
  private final Listener listener;
  private byte[] held = new byte[0];
  private int at;
  private State state = State.PREAMBLE;

  /** Whether a delimiter may stand at {@link #at} without a line end of its own. */
  private boolean atLineStart = true;

  private boolean usesCrLf = true;
  private boolean ended;
  private long parts;

  public MultipartParser(MediaType type, Limits limits, Listener listener) {
    String boundary =
        type.parameter("boundary")
            .filter(text -> type.isMultipart() && !text.isEmpty())
            .orElseThrow(
                () ->
                    new BodyFormatException(
                        "The Content-Type is not multipart with a boundary", null));
    this.delimiter = ("--" + boundary).getBytes(ISO_8859_1);
    this.limits = limits;
    this.listener = listener;
  }

  public void feed(ByteBuffer piece) {
    while (piece.hasRemaining()) {
      int kept = held.length - at;
      int added = Math.min(SLICE, piece.remaining());
      held = Arrays.copyOfRange(held, at, held.length + added);
      piece.get(held, kept, added);
      at = 0;
      advance();
    }
  }

  public void end() {
    ended = true;
    advance();
    if (state != State.EPILOGUE) {
      throw new BodyFormatException("The multipart body ends before its closing boundary", null);
    }
  }

  private void advance() {
    boolean moved = true;
    while (moved && at < held.length) {
      moved =
          switch (state) {
            case PREAMBLE, DATA -> readContent();
            case HEADERS -> readHeaders();
            case EPILOGUE -> {
              listener.framing(take(held.length));
              yield false;
            }
          };
    }
  }

  private boolean readContent() {
    for (int line = at; line <= held.length; line++) {
      if (line == at ? !atLineStart : held[line - 1] != '\n') {
        continue;
      }
      int end = delimiterEnd(line);
      if (end == NO) {
        continue;
      }
      int lineEnd = line == at ? 0 : usesCrLf && line - 2 >= at && held[line - 2] == '\r' ? 2 : 1;
      content(line - lineEnd);
      if (end != UNDECIDED) {
        delimiter(line + delimiter.length, end);
      }
      return end != UNDECIDED;
    }
    content(held[held.length - 1] == '\r' ? held.length - 1 : held.length);
    return false;
  }

  /** Where the delimiter line that starts here ends, or NO, or UNDECIDED until more arrives. */
  private int delimiterEnd(int start) {
    int seen = Math.min(delimiter.length, held.length - start);
    if (!Arrays.equals(held, start, start + seen, delimiter, 0, seen)) {
      return NO;
    }
    int after = start + delimiter.length;
    if (after < held.length && held[after] == '-') {
      return after + 1 == held.length ? undecided() : held[after + 1] == '-' ? after + 2 : NO;
    }
    for (int i = after; i < held.length; i++) {
      if (held[i] == '\n') {
        return i + 1;
      } else if ((held[i] != ' ' && held[i] != '\t' && held[i] != '\r')
          || i - after > MAX_PADDING) {
        return NO;
      }
    }
    return undecided();
  }

  private int undecided() {
    return ended ? NO : UNDECIDED;
  }

  private void content(int end) {
    if (end > at) {
      atLineStart = false;
      if (state == State.DATA) {
        listener.partData(take(end));
      } else {
        listener.framing(take(end));
      }
    }
  }

  private void delimiter(int afterBoundary, int end) {
    if (state == State.DATA) {
      listener.partEnd();
    }
    state = held[afterBoundary] == '-' ? State.EPILOGUE : State.HEADERS;
    usesCrLf = held[end - 2] == '\r';
    listener.framing(take(end));
  }

  private boolean readHeaders() {
    int lineStart = at;
    for (int i = at; i < held.length; i++) {
      if (held[i] == '\n') {
        if (i == lineStart || (i == lineStart + 1 && held[lineStart] == '\r')) {
          startPart(take(i + 1));
          return true;
        }
        lineStart = i + 1;
      }
    }
    limits.check(Limit.HEADERS, (long) held.length - at, "A part's header block");
    return false;
  }

  private void startPart(byte[] block) {
    limits.check(Limit.HEADERS, block.length, "A part's header block");
    limits.check(Limit.MULTIPART_PARTS, ++parts, "The multipart body");
    Headers.Builder headers = Headers.builder();
    String text = TextDecoding.strict(block, UTF_8).orElseGet(() -> new String(block, ISO_8859_1));
    for (String line :
        text.replaceAll("\r?\n[ \t]+", " ").lines().filter(line -> !line.isEmpty()).toList()) {
      int colon = line.indexOf(':');
      if (colon < 0
          || !HttpSyntax.isToken(line.substring(0, colon).trim())
          || !HttpSyntax.isOneLine(line)) {
        throw new BodyFormatException(
            "Part " + parts + " of the multipart body has a malformed header", null);
      }
      headers.add(line.substring(0, colon).trim(), line.substring(colon + 1).trim());
    }
    listener.framing(block);
    listener.partStart(headers.build());
    state = State.DATA;
    atLineStart = true;
  }

  private byte[] take(int end) {
    byte[] bytes = Arrays.copyOfRange(held, at, end);
    at = end;
    return bytes;
  }
}
