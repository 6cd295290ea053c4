package dev.understudy.stubs.internal.json;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A value in a JSON tree with its location, for reading a definition. A JSON null counts as
 * missing, and scalars are converted where that is harmless: "200" reads as 200. Every error is a
 * {@link DefinitionException} with the location.
 */
public final class DefinitionNode {
  private final @Nullable Object value;
  private final @Nullable DefinitionNode parent;

  /** A key or an index. */
  private final Object member;

  private DefinitionNode(@Nullable Object value, @Nullable DefinitionNode parent, Object member) {
    this.value = value;
    this.parent = parent;
    this.member = member;
  }

  public static DefinitionNode of(@Nullable Object tree) {
    return new DefinitionNode(tree, null, "");
  }

  /**
   * The member with this key, which may be missing. This node must be an object, or missing itself.
   */
  public DefinitionNode get(String key) {
    return new DefinitionNode(map().get(key), this, key);
  }

  /** The same value without its parent, which would keep the whole document in memory. */
  public DefinitionNode detached() {
    return of(value);
  }

  public boolean has(String key) {
    return value instanceof Map<?, ?> map && map.get(key) != null;
  }

  public boolean isPresent() {
    return value != null;
  }

  public boolean isObject() {
    return value instanceof Map;
  }

  public boolean isList() {
    return value instanceof List;
  }

  public boolean isText() {
    return value instanceof String;
  }

  public @Nullable Object value() {
    return value;
  }

  /** The line of this node, else of the nearest one around it, else 0. */
  public int line() {
    if (parent == null) {
      return SourceLocated.lineOf(value);
    }
    int line = SourceLocated.lineOf(parent.value, member);
    if (line == 0) {
      line = SourceLocated.lineOf(value);
    }
    return line == 0 ? parent.line() : line;
  }

  /** The path from the root, such as {@code request.bodyPatterns[0]}. */
  public String path() {
    if (parent == null) {
      return "";
    }
    String before = parent.path();
    if (member instanceof Integer) {
      return before + "[" + member + "]";
    }
    return before.isEmpty() ? member.toString() : before + "." + member;
  }

  private String pointer() {
    return parent == null
        ? ""
        : parent.pointer() + "/" + member.toString().replace("~", "~0").replace("/", "~1");
  }

  public String text() {
    if (value instanceof String || value instanceof Number || value instanceof Boolean) {
      return value.toString();
    }
    throw expected("text");
  }

  public String text(String fallback) {
    return value == null ? fallback : text();
  }

  public @Nullable String textOrNull() {
    return value == null ? null : text();
  }

  public int integer() {
    long number = longValue();
    if (number != (int) number) {
      throw problem(number + " is out of range");
    }
    return (int) number;
  }

  public int integer(int fallback) {
    return value == null ? fallback : integer();
  }

  /** The whole number; a fraction is cut off. */
  public long longValue() {
    if (value instanceof Number number) {
      if (!(Math.abs(number.doubleValue()) <= 0x1p63)) {
        throw problem(number + " is out of range");
      }
      return number.longValue();
    }
    try {
      return Long.parseLong(value instanceof String text ? text.trim() : "");
    } catch (NumberFormatException e) {
      throw expected("a whole number");
    }
  }

  public long longValue(long fallback) {
    return value == null ? fallback : longValue();
  }

  public double decimal() {
    double number;
    try {
      number =
          Double.parseDouble(
              value instanceof String || value instanceof Number ? value.toString() : "");
    } catch (NumberFormatException e) {
      throw expected("a number");
    }
    if (!Double.isFinite(number)) {
      throw problem(value + " is out of range");
    }
    return number;
  }

  public double decimal(double fallback) {
    return value == null ? fallback : decimal();
  }

  public boolean bool() {
    if (value instanceof Boolean flag) {
      return flag;
    } else if (value instanceof Number number) {
      return number.doubleValue() != 0;
    } else if (value instanceof String text
        && (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false"))) {
      return Boolean.parseBoolean(text);
    }
    throw expected("true or false");
  }

  public boolean bool(boolean fallback) {
    return value == null ? fallback : bool();
  }

  /** The items of a list; none if it is missing. */
  public List<DefinitionNode> items() {
    if (value == null) {
      return List.of();
    }
    if (!(value instanceof List<?> list)) {
      throw expected("a list");
    }
    List<DefinitionNode> items = new ArrayList<>(list.size());
    for (Object item : list) {
      items.add(new DefinitionNode(item, this, items.size()));
    }
    return items;
  }

  /** The members of an object, in order and without those that are null; none if it is missing. */
  public Map<String, DefinitionNode> fields() {
    Map<String, DefinitionNode> fields = new LinkedHashMap<>();
    for (String key : map().keySet()) {
      if (has(key)) {
        fields.put(key, get(key));
      }
    }
    return fields;
  }

  /** The object itself, not a copy; an empty one if it is missing. */
  @SuppressWarnings("unchecked") // The keys of a tree are strings.
  public Map<String, Object> map() {
    if (value == null) {
      return Collections.emptyMap();
    } else if (value instanceof Map<?, ?> map) {
      return (Map<String, Object>) map;
    }
    throw expected("an object");
  }

  /** Refuses any other key, and suggests the closest allowed one. */
  public DefinitionNode allowOnly(String... keys) {
    List<String> allowed = Arrays.asList(keys);
    for (String key : map().keySet()) {
      if (!allowed.contains(key)) {
        throw get(key).problem("unknown key '" + key + "'; " + TextSimilarity.advice(key, allowed));
      }
    }
    return this;
  }

  /** The text, which must be one of these. */
  public String oneOf(String... values) {
    String text = text();
    List<String> allowed = Arrays.asList(values);
    if (!allowed.contains(text)) {
      throw problem("unknown value '" + text + "'; " + TextSimilarity.advice(text, allowed));
    }
    return text;
  }

  /** Creates the exception that reports a cause at this place. */
  public DefinitionException problem(String cause) {
    return new DefinitionException(line(), path(), pointer(), cause, false, null);
  }

  private DefinitionException expected(String kind) {
    if (value == null) {
      return problem("missing; expected " + kind);
    }
    String found = isObject() ? "an object" : isList() ? "a list" : Json.write(value);
    return problem(
        "expected "
            + kind
            + ", not "
            + (found.length() > 40 ? found.substring(0, 40) + "..." : found));
  }
}
