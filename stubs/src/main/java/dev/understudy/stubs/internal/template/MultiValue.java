package dev.understudy.stubs.internal.template;

import java.util.AbstractList;
import java.util.List;

/** The values of something that is usually there once: a list that is shown as its first item. */
final class MultiValue<T> extends AbstractList<T> {
  private final List<T> items;

  MultiValue(List<T> items) {
    this.items = items;
  }

  /** As in WireMock, -1 is the item before the last. */
  @Override
  public T get(int index) {
    return items.get(index < 0 ? size() - 1 + index : index);
  }

  @Override
  public int size() {
    return items.size();
  }

  @Override
  public String toString() {
    return items.isEmpty() ? "" : String.valueOf(items.get(0));
  }
}
