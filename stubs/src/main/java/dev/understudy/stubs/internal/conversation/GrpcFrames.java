package dev.understudy.stubs.internal.conversation;

import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.stream.BufferReservation;
import dev.understudy.http.internal.stream.ByteAccumulator;
import dev.understudy.transport.StreamMessage;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Turns the bytes of one direction of a gRPC call into messages, and back. A compressed message
 * stays so. Not thread-safe.
 */
public final class GrpcFrames implements AutoCloseable {
  /** A flag for compression, and the length. */
  public static final int PREFIX_BYTES = 5;

  private final Limits limits;
  private final ByteBuffer prefix = ByteBuffer.allocate(PREFIX_BYTES);
  private ByteAccumulator data = new ByteAccumulator();
  private BufferReservation memory;

  public GrpcFrames(Limits limits) {
    this.limits = limits;
    this.memory = new BufferReservation(limits);
  }

  /** The message with its prefix. */
  public static byte[] encode(StreamMessage message) {
    return ByteBuffer.allocate(PREFIX_BYTES + message.data().length)
        .put((byte) (message.isCompressed() ? 1 : 0))
        .putInt(message.data().length)
        .put(message.data())
        .array();
  }

  /** The length of the message whose prefix these bytes start with. */
  static long lengthIn(byte[] start) {
    return Integer.toUnsignedLong(ByteBuffer.wrap(start).getInt(1));
  }

  /**
   * Takes bytes from the piece up to the end of a message, and returns that. Returns null once the
   * piece is used up.
   *
   * @throws LimitExceededException if the message is too big
   * @throws IllegalArgumentException if the bytes are not gRPC messages
   */
  public @Nullable StreamMessage read(ByteBuffer piece) {
    while (prefix.hasRemaining() && piece.hasRemaining()) {
      prefix.put(piece.get());
    }
    if (prefix.hasRemaining()) {
      return null;
    } else if ((prefix.get(0) & ~1) != 0) {
      throw new IllegalArgumentException(
          "A gRPC message starts with 0 or 1, not " + (prefix.get(0) & 0xFF));
    }
    long length = lengthIn(prefix.array());
    limits.check(Limit.BUFFERED_BODY, length, "A gRPC message");
    int count = (int) Math.min(piece.remaining(), length - data.size());
    memory.growTo(data.size() + count);
    data.add(piece.slice(piece.position(), count));
    piece.position(piece.position() + count);
    if (data.size() < length) {
      return null;
    }
    StreamMessage message = StreamMessage.binary(data.toArray(), prefix.get(0) == 1);
    close();
    memory = new BufferReservation(limits);
    return message;
  }

  /** Whether it has a part of a message. */
  public boolean isWithinMessage() {
    return prefix.position() > 0;
  }

  /** Drops the part of a message that it has. */
  @Override
  public void close() {
    prefix.clear();
    data = new ByteAccumulator();
    memory.release();
  }
}
