package dev.understudy.stubs.internal.json;

import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.stream.Stream;

/** Produces the text of a long JSON array one item at a time. */
public final class JsonArrayStream implements Iterator<String> {
  private final Iterator<String> items;
  private final String end;
  private String before;
  private boolean ended;

  private JsonArrayStream(String start, Iterator<String> items, String end) {
    this.before = start;
    this.items = items;
    this.end = end;
  }

  /** Gives the start, the items with commas between them, and the end. */
  public static Iterator<String> joining(String start, Stream<String> items, String end) {
    return new JsonArrayStream(start, items.iterator(), end);
  }

  @Override
  public boolean hasNext() {
    return !ended;
  }

  @Override
  public String next() {
    if (ended) {
      throw new NoSuchElementException();
    }
    String piece = items.hasNext() ? before + items.next() : before;
    ended = !items.hasNext();
    before = ",";
    return ended ? piece + end : piece;
  }
}
