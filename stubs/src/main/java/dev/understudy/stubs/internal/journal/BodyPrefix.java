package dev.understudy.stubs.internal.journal;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.internal.stream.ByteAccumulator;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** What is known of a body: its first bytes, how many have passed, and whether it ended well. */
public final class BodyPrefix {
  private static final BodyPrefix EMPTY = new BodyPrefix(Body.empty(), 0, true);

  private @Nullable ByteAccumulator growing;
  private Body kept;
  private long size;
  private boolean complete;

  public BodyPrefix(Body kept, long size, boolean complete) {
    this.kept = kept;
    this.size = size;
    this.complete = complete;
  }

  /** The prefix of a body that has yet to arrive. */
  static BodyPrefix open() {
    BodyPrefix prefix = new BodyPrefix(Body.empty(), 0, false);
    prefix.growing = new ByteAccumulator();
    return prefix;
  }

  /** The prefix of a buffered body; a copy only if the body is over {@code most} bytes. */
  static BodyPrefix of(Body body, long most) {
    if (body.length() == 0) {
      return EMPTY;
    } else if (body.length() <= most) {
      return new BodyPrefix(body, body.length(), true);
    }
    byte[] start = new byte[(int) most];
    body.byteBuffer().get(start);
    return new BodyPrefix(Body.wrap(start), body.length(), true);
  }

  /** Counts a piece, keeps what fits, and returns how many bytes that was. */
  synchronized int add(ByteBuffer piece, long most) {
    size += piece.remaining();
    int fits =
        growing == null ? 0 : (int) Math.max(0, Math.min(piece.remaining(), most - growing.size()));
    if (growing != null && fits > 0 && growing.size() == size - piece.remaining()) {
      growing.add(piece.slice(piece.position(), fits));
      return fits;
    }
    return 0;
  }

  synchronized void end(boolean whole, Headers trailers) {
    kept = trailers.isEmpty() ? body() : body().withTrailers(() -> trailers);
    growing = null;
    complete = whole;
  }

  /** Frees the bytes of a body that is still passing, and keeps no more. */
  synchronized void abandon() {
    growing = null;
  }

  /** The bytes kept so far. */
  public synchronized Body body() {
    return growing == null ? kept : Body.wrap(growing.toArray());
  }

  public synchronized long size() {
    return size;
  }

  /** Whether the body came to its proper end. */
  public synchronized boolean isComplete() {
    return complete;
  }

  /** Whether {@link #body()} is all of it. */
  public synchronized boolean isWhole() {
    return complete && kept.length() == size;
  }

  /** Whether more has passed than was kept. */
  public synchronized boolean isTruncated() {
    return size > (growing == null ? kept.length() : growing.size());
  }
}
