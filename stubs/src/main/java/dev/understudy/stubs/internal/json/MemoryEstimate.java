package dev.understudy.stubs.internal.json;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Estimates heap use, for caches and stores with a memory limit. */
public final class MemoryEstimate {
  /** One tag of a compiled template. */
  public static final int TAG = 512;

  private static final int VALUE = 200;

  private MemoryEstimate() {}

  /** A compiled stub, or a part of one. It holds its text twice: as written, and ready to use. */
  public static long of(@Nullable Object definition) {
    long bytes = VALUE;
    if (definition instanceof Map<?, ?> map) {
      bytes += map.values().stream().mapToLong(MemoryEstimate::of).sum();
    } else if (definition instanceof List<?> list) {
      bytes += list.stream().mapToLong(MemoryEstimate::of).sum();
    } else if (definition instanceof String text) {
      bytes += 2L * text.length();
      for (int at = text.indexOf("{{"); at >= 0; at = text.indexOf("{{", at + 2)) {
        bytes += TAG;
      }
    }
    return bytes;
  }
}
