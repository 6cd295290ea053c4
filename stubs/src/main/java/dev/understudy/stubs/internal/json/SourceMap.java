package dev.understudy.stubs.internal.json;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An object that was read from a file. */
final class SourceMap extends LinkedHashMap<String, @Nullable Object> implements SourceLocated {
  private static final long serialVersionUID = 1;

  private final int line;

  /** Only the keys that are not on the object's own line. */
  private transient @Nullable Map<String, Integer> lines;

  SourceMap(int line) {
    this.line = line;
  }

  void put(String key, @Nullable Object value, int keyLine) {
    put(key, value);
    if (keyLine != line) {
      if (lines == null) {
        lines = new HashMap<>();
      }
      lines.put(key, keyLine);
    }
  }

  @Override
  public int line() {
    return line;
  }

  @Override
  public int line(Object member) {
    return lines == null ? line : lines.getOrDefault(member.toString(), line);
  }
}
