package dev.understudy.http.internal.stream;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Collects bytes in blocks, with no overhead for each piece and no copying as it grows. */
public final class ByteAccumulator {
  private final Queue<ByteBuffer> blocks = new ArrayDeque<>(2);
  private ByteBuffer last = ByteBuffer.allocate(0);
  private long size;

  public ByteAccumulator() {}

  /** Copies what remains in the piece, without moving its position. */
  public ByteAccumulator add(ByteBuffer piece) {
    for (int at = piece.position(); at < piece.limit(); ) {
      if (!last.hasRemaining()) {
        last =
            ByteBuffer.allocate((int) Math.min(Sources.PIECE, Math.max(size, piece.limit() - at)));
        blocks.add(last);
      }
      int count = Math.min(last.remaining(), piece.limit() - at);
      last.put(piece.slice(at, count));
      at += count;
      size += count;
    }
    return this;
  }

  public long size() {
    return size;
  }

  /** Removes the first block. Nothing may be added afterwards. */
  @Nullable ByteBuffer takeBlock() {
    ByteBuffer block = blocks.poll();
    return block == null ? null : block.flip();
  }

  public byte[] toArray() {
    if (blocks.size() == 1 && !last.hasRemaining()) {
      return last.array();
    }
    ByteBuffer all = ByteBuffer.allocate(Math.toIntExact(size));
    blocks.forEach(block -> all.put(block.duplicate().flip()));
    return all.array();
  }
}
