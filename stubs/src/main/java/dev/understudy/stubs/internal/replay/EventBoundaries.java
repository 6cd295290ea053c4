package dev.understudy.stubs.internal.replay;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Finds where server-sent events end, with any of the three line ends. */
public final class EventBoundaries {
  /** The most events whose times are kept; later ones replay at once. */
  static final int MOST_TIMED = 10_000;

  private final List<Long> ends = new ArrayList<>();
  private long position;
  private long lastEnd;
  private boolean lineIsEmpty = true;
  private boolean eventIsEmpty = true;
  private byte previous;

  public static EventBoundaries in(InputStream in) throws IOException {
    EventBoundaries events = new EventBoundaries();
    try (in) {
      byte[] block = new byte[8192];
      for (int count = in.read(block); count >= 0; count = in.read(block)) {
        events.feed(ByteBuffer.wrap(block, 0, count));
      }
    }
    return events;
  }

  public void feed(ByteBuffer piece) {
    for (int i = piece.position(); i < piece.limit(); i++) {
      byte b = piece.get(i);
      position++;
      if (b == '\n' && previous == '\r') {
        if (lastEnd == position - 1 && !ends.isEmpty()) {
          if (ends.get(ends.size() - 1) == lastEnd) {
            ends.set(ends.size() - 1, position);
          }
          lastEnd = position;
        }
      } else if (b != '\n' && b != '\r') {
        lineIsEmpty = false;
        eventIsEmpty = false;
      } else if (lineIsEmpty && !eventIsEmpty) {
        eventIsEmpty = true;
        lastEnd = position;
        if (ends.size() < MOST_TIMED) {
          ends.add(position);
        }
      } else {
        lineIsEmpty = true;
      }
      previous = b;
    }
  }

  /** The offset after each of the first events. */
  public List<Long> ends() {
    return ends;
  }

  /** The offset after the last whole event. */
  public long lastEnd() {
    return lastEnd;
  }
}
