package dev.understudy.stubs.internal.json;

import java.util.ArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A list that was read from a file. */
final class SourceList extends ArrayList<@Nullable Object> implements SourceLocated {
  private static final long serialVersionUID = 1;

  private final int line;
  private int[] lines = new int[2];

  SourceList(int line) {
    this.line = line;
  }

  void append(@Nullable Object item, int itemLine) {
    if (size() >= lines.length) {
      lines = Arrays.copyOf(lines, size() * 2);
    }
    lines[size()] = itemLine;
    add(item);
  }

  @Override
  public int line() {
    return line;
  }

  @Override
  public int line(Object member) {
    return member instanceof Integer index && index < lines.length ? lines[index] : line;
  }
}
