package dev.understudy.stubs.internal.json;

import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.stream.Stream;

/** Produces the text of a long JSON array in pieces, and holds that of one item at a time. */
public final class JsonArrayStream implements Iterator<String> {
  private final Queue<String> pending = new ArrayDeque<>();
  private final Iterator<List<String>> items;
  private final String beforeItem;
  private final String end;
  private String comma = "";
  private boolean ended;

  private JsonArrayStream(
      String start, String beforeItem, Iterator<List<String>> items, String end) {
    pending.add(start);
    this.beforeItem = beforeItem;
    this.items = items;
    this.end = end;
  }

  /** Gives the start, the pieces of each item with commas between the items, and the end. */
  public static Iterator<String> joining(
      String start, String beforeItem, Stream<List<String>> items, String end) {
    return new JsonArrayStream(start, beforeItem, items.iterator(), end);
  }

  @Override
  public boolean hasNext() {
    return !ended;
  }

  @Override
  public String next() {
    if (ended) {
      throw new NoSuchElementException();
    } else if (!pending.isEmpty()) {
      return pending.remove();
    } else if (!items.hasNext()) {
      ended = true;
      return end;
    }
    pending.addAll(items.next());
    String before = comma + beforeItem;
    comma = ",";
    return before;
  }
}
