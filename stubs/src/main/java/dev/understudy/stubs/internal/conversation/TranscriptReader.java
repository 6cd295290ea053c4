package dev.understudy.stubs.internal.conversation;

import dev.understudy.http.Body;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.stream.ByteAccumulator;
import dev.understudy.http.internal.stream.PullSubscriber;
import dev.understudy.http.internal.text.TextDecoding;
import dev.understudy.stubs.internal.json.DefinitionException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** Reads a transcript line by line, without blocking. Not thread-safe. */
final class TranscriptReader {
  private final PullSubscriber pieces;
  private final long mostBytes;
  private ByteBuffer piece = ByteBuffer.allocate(0);
  private ByteAccumulator line = new ByteAccumulator();
  private long number;

  /** Set for a file that an editor has saved as UTF-16. */
  private @Nullable Charset wideCharset;

  private boolean started;
  private int previous;

  /** Runs {@code onReadable}, on any thread, whenever {@link #next} may give more. */
  TranscriptReader(Body transcript, Limits limits, Runnable onReadable) {
    // An escaped control character takes six bytes.
    this.mostBytes = 6 * limits.get(Limit.BUFFERED_BODY) + 1024;
    this.pieces = new PullSubscriber(onReadable);
    transcript.publisher().subscribe(pieces);
  }

  /**
   * The next line, or null if there is none for now.
   *
   * @throws IllegalArgumentException with the line's number, if it is malformed
   */
  @Nullable TranscriptLine next() {
    while (true) {
      boolean complete = collectLine();
      if (!complete && (!pieces.isExhausted() || line.size() == 0)) {
        return null;
      }
      String text = takeText();
      try {
        if (!text.isEmpty()) {
          return TranscriptLine.decode(text);
        }
      } catch (IllegalArgumentException e) {
        boolean isSyntax = e instanceof DefinitionException problem && problem.isSyntax();
        // A last line without its end is what a killed recorder leaves.
        if (complete || !isSyntax) {
          throw new IllegalArgumentException(
              "line " + number + ": " + Futures.describe(e).replaceFirst("^line 1[,:] ", ""), e);
        }
      }
    }
  }

  private String takeText() {
    byte[] bytes = line.toArray();
    line = new ByteAccumulator();
    number++;
    String text =
        wideCharset == null ? TextDecoding.decodeFile(bytes) : new String(bytes, wideCharset);
    return (text.startsWith("\uFEFF") ? text.substring(1) : text).strip();
  }

  /** Adds bytes to the line, and tells whether they reached its end. */
  private boolean collectLine() {
    while (piece.hasRemaining() || nextPiece()) {
      int start = piece.position();
      boolean complete = false;
      while (piece.hasRemaining() && !complete) {
        complete = endsLine(piece.get(), line.size() + piece.position() - start);
      }
      line.add(piece.slice(start, piece.position() - start));
      if (line.size() > mostBytes) {
        throw new IllegalArgumentException(
            "line " + (number + 1) + " is too long for the limit " + Limit.BUFFERED_BODY);
      } else if (complete) {
        return true;
      }
    }
    return false;
  }

  private boolean endsLine(byte next, long lineBytes) {
    int first = previous;
    previous = next;
    if (wideCharset == null) {
      return next == '\n';
    }
    boolean littleEndian = wideCharset.equals(StandardCharsets.UTF_16LE);
    return lineBytes % 2 == 0
        && (littleEndian ? first == '\n' && next == 0 : first == 0 && next == '\n');
  }

  private boolean nextPiece() {
    ByteBuffer next = pieces.poll();
    if (next == null) {
      return false;
    }
    piece = next.slice();
    if (!started && piece.remaining() >= 2) {
      int mark = piece.getShort(0) & 0xFFFF;
      wideCharset =
          mark == 0xFFFE
              ? StandardCharsets.UTF_16LE
              : mark == 0xFEFF ? StandardCharsets.UTF_16BE : null;
    }
    started = true;
    return true;
  }

  boolean isExhausted() {
    return pieces.isExhausted() && !piece.hasRemaining() && line.size() == 0;
  }

  void close() {
    pieces.cancel();
  }
}
