package dev.understudy.stubs.internal.values;

import java.util.ArrayDeque;
import java.util.Deque;

/** Finds the scalars of one or more JSON documents. Their places are JSONPaths. */
final class JsonFields {
  /** An open object or array. */
  private static final class Level {
    final String place;
    final boolean isArray;
    String name;
    int index;
    boolean expectsKey;

    Level(String place, String name, boolean isArray) {
      this.place = place;
      this.name = name;
      this.isArray = isArray;
      this.expectsKey = !isArray;
    }
  }

  private final FieldScanner out;
  private final String text;
  private final String prefix;
  private final int end;
  private final Deque<Level> open = new ArrayDeque<>();

  JsonFields(FieldScanner out, String prefix, int end) {
    this.out = out;
    this.text = out.text;
    this.prefix = prefix;
    this.end = end;
  }

  void scan(int from) {
    int at = from;
    while (at < end) {
      char c = text.charAt(at);
      Level level = open.peek();
      int next = at + 1;
      if (c == '{' || c == '[') {
        String place = level == null ? out.unique(prefix + "$") : place(level);
        if (!out.hasRoomFor(place)) {
          return;
        }
        open.push(new Level(place, level == null ? "" : level.name, c == '['));
      } else if (c == '}' || c == ']') {
        open.poll();
      } else if (level != null && c == ',') {
        level.index++;
        level.expectsKey = !level.isArray;
      } else if (level != null && c > ' ' && c != ':') {
        next = c == '"' ? stringEnd(at) : literalEnd(at);
        if (next > end) {
          return;
        }
        scalar(level, c == '"' ? Spelling.JSON_STRING : Spelling.JSON_LITERAL, at, next);
      }
      at = next;
    }
  }

  private void scalar(Level level, Spelling spelling, int start, int stop) {
    if (level.expectsKey) {
      level.name = spelling.decode(text.substring(start, stop));
      level.expectsKey = false;
    } else if (out.hasRoomFor(level.name)) {
      out.add(place(level), level.name, spelling, start, stop);
    }
  }

  private static String place(Level level) {
    return level.place + (level.isArray ? "[" + level.index + "]" : step(level.name));
  }

  /** The part of a place that leads to a member. */
  static String step(String key) {
    return ValueShapes.isWord(key, "_$@-") ? "." + key : "['" + key + "']";
  }

  private int stringEnd(int start) {
    int at = start + 1;
    while (at < end && text.charAt(at) != '"') {
      at += text.charAt(at) == '\\' ? 2 : 1;
    }
    return at + 1;
  }

  private int literalEnd(int start) {
    int at = start + 1;
    while (at < end && text.charAt(at) > ' ' && ",:]}".indexOf(text.charAt(at)) < 0) {
      at++;
    }
    return at;
  }
}
