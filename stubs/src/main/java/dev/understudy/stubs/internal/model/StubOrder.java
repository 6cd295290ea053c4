package dev.understudy.stubs.internal.model;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A stub's position among those of equal priority. Files are ordered by path, and added stubs come
 * after all files. The later one wins.
 *
 * @param file the path from the root with forward slashes, or null for a stub that was added
 * @param position its index in the file, or else its number among the added ones
 */
public record StubOrder(@Nullable String file, long position) implements Comparable<StubOrder> {
  @Override
  public int compareTo(StubOrder other) {
    int byFile =
        file == null || other.file == null
            ? Boolean.compare(file == null, other.file == null)
            : file.compareTo(other.file);
    return byFile != 0 ? byFile : Long.compare(position, other.position);
  }

  /** An id for a stub that has none: the same at each start and on each machine. */
  public String derivedId() {
    String text = file + "#" + position;
    long high = 0xcbf29ce484222325L;
    long low = 0;
    for (int i = 0; i < text.length(); i++) {
      high = (high ^ text.charAt(i)) * 0x100000001b3L;
      low = Long.rotateLeft(low + high, 29) * 0x9e3779b97f4a7c15L;
    }
    // The version and variant bits of a custom UUID (RFC 9562).
    return new UUID((high & ~0xf000L) | 0x8000L, (low >>> 2) | Long.MIN_VALUE).toString();
  }
}
