package dev.understudy.stubs.internal.io;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Keeps byte arrays outside the heap, in temporary files that are mapped into memory and have no
 * name. The garbage collector frees a file with its last entry, so nothing has to be closed. Where
 * no file can be written, the bytes stay on the heap. Safe for any thread.
 */
public final class SpillStore {
  private static final int SEGMENT = 1 << 20;

  /** Entries are collected on the heap, and move to a file once there is no room for more. */
  private static final class Segment {
    volatile ByteBuffer bytes;
    int used;

    Segment(int capacity) {
      bytes = ByteBuffer.allocate(capacity);
    }
  }

  /** The place of one array. */
  public static final class Entry {
    private final Segment segment;
    private final int offset;
    private final int length;

    private Entry(Segment segment, int offset, int length) {
      this.segment = segment;
      this.offset = offset;
      this.length = length;
    }

    public byte[] read() {
      byte[] copy = new byte[length];
      segment.bytes.get(offset, copy);
      return copy;
    }
  }

  private @Nullable Segment open;

  public SpillStore() {}

  public synchronized Entry add(byte[] bytes) {
    Segment segment = open;
    if (segment == null || segment.bytes.capacity() - segment.used < bytes.length) {
      if (segment != null) {
        moveToFile(segment);
      }
      segment = new Segment(Math.max(SEGMENT, bytes.length));
      open = segment;
    }
    segment.bytes.put(segment.used, bytes);
    segment.used += bytes.length;
    return new Entry(segment, segment.used - bytes.length, bytes.length);
  }

  private static void moveToFile(Segment segment) {
    try (FileChannel file =
        FileChannel.open(
            TempFiles.system().newFile(),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE)) {
      Channels.newOutputStream(file).write(segment.bytes.array(), 0, segment.used);
      segment.bytes = file.map(FileChannel.MapMode.READ_ONLY, 0, segment.used);
    } catch (IOException e) {
      LoggerFactory.getLogger(SpillStore.class)
          .debug("No temporary file can be written, so the bytes stay on the heap", e);
    }
  }
}
