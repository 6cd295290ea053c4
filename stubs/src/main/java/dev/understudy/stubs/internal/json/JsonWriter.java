package dev.understudy.stubs.internal.json;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes trees as JSON, with numbers as they were written. */
final class JsonWriter {
  enum Layout {
    COMPACT,
    PRETTY,
    SPACED
  }

  private static final int PIECE_LENGTH = 8192;

  private final StringBuilder out = new StringBuilder();
  private final Layout layout;
  private final long maxLength;
  private final @Nullable List<String> pieces;

  private JsonWriter(Layout layout, long maxLength, @Nullable List<String> pieces) {
    this.pieces = pieces;
    this.layout = layout;
    this.maxLength = maxLength;
  }

  /** Gives up soon after {@code maxLength} characters, so a longer result is incomplete. */
  static String write(@Nullable Object tree, Layout layout, long maxLength) {
    JsonWriter writer = new JsonWriter(layout, maxLength, null);
    writer.value(tree, 0);
    return writer.out.toString();
  }

  /** Writes short strings, none of which ends inside a surrogate pair. */
  static List<String> pieces(@Nullable Object tree, Layout layout, int depth) {
    List<String> pieces = new ArrayList<>();
    JsonWriter writer = new JsonWriter(layout, Long.MAX_VALUE, pieces);
    writer.value(tree, depth);
    pieces.add(writer.out.toString());
    return pieces;
  }

  private void value(@Nullable Object value, int depth) {
    if (value instanceof Map<?, ?> map) {
      object(map, depth);
    } else if (value instanceof Collection<?> items) {
      list(items, depth);
    } else if (value == null
        || value instanceof Boolean
        || (value instanceof Number number && isFinite(number))) {
      out.append(value);
    } else {
      text(value.toString());
    }
  }

  private static boolean isFinite(Number number) {
    return !(number instanceof Double || number instanceof Float)
        || Double.isFinite(number.doubleValue());
  }

  private void object(Map<?, ?> map, int depth) {
    if (map.isEmpty()) {
      out.append(layout == Layout.SPACED ? "{ }" : "{}");
      return;
    }
    char before = '{';
    for (Map.Entry<?, ?> member : map.entrySet()) {
      if (out.length() > maxLength) {
        return;
      }
      out.append(before);
      before = ',';
      newLine(depth + 1);
      text(String.valueOf(member.getKey()));
      out.append(layout == Layout.COMPACT ? ":" : layout == Layout.PRETTY ? ": " : " : ");
      value(member.getValue(), depth + 1);
    }
    newLine(depth);
    out.append('}');
  }

  private void list(Collection<?> items, int depth) {
    boolean inline = layout == Layout.SPACED;
    if (items.isEmpty()) {
      out.append(inline ? "[ ]" : "[]");
      return;
    }
    char before = '[';
    for (Object item : items) {
      if (out.length() > maxLength) {
        return;
      }
      out.append(before);
      before = ',';
      gap(inline, depth + 1);
      value(item, inline ? depth : depth + 1);
    }
    gap(inline, depth);
    out.append(']');
  }

  private void gap(boolean inline, int depth) {
    if (inline) {
      out.append(' ');
    } else {
      newLine(depth);
    }
  }

  private void newLine(int depth) {
    if (layout != Layout.COMPACT) {
      out.append('\n').append("  ".repeat(depth));
    }
  }

  private void text(String text) {
    out.append('"');
    for (int i = 0, c; i < text.length(); i += Character.charCount(c)) {
      if (pieces != null && out.length() >= PIECE_LENGTH) {
        pieces.add(out.toString());
        out.setLength(0);
      }
      c = text.codePointAt(i);
      int shortForm = c < ' ' || c == '"' || c == '\\' ? "\"\\\b\f\n\r\t".indexOf(c) : -1;
      if (shortForm >= 0) {
        out.append('\\').append("\"\\bfnrt".charAt(shortForm));
      } else if (c < ' ' || (c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE)) {
        out.append("\\u").append(HexFormat.of().withUpperCase().toHexDigits((char) c));
      } else {
        out.appendCodePoint(c);
      }
    }
    out.append('"');
  }
}
