package dev.understudy.contracts.internal.openapi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.contracts.internal.schema.Shape;
import dev.understudy.contracts.internal.schema.TextValues;
import dev.understudy.contracts.internal.schema.Trees;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Reads one parameter or form field, in any style, as a tree whose leaves are text.
 *
 * @param type what the schema expects, which tells a list or object from text with commas
 */
record ParameterValues(String name, Serialization how, TextValues type, Limits limits) {
  /** A value that is not spelled in its style. */
  static final class StyleException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    StyleException(String message) {
      super(message);
    }
  }

  /**
   * The value among the pairs of a query, form or cookie header; null if it is absent.
   *
   * @param isOthers whether a name belongs to another parameter
   */
  @Nullable Object from(Map<String, List<String>> pairs, Predicate<String> isOthers) {
    List<String> values = pairs.get(name);
    if (values == null) {
      if (!type.allows("object") && !type.allows("array")) {
        return null;
      }
      Object nested = bracketed(pairs);
      return nested != null || !how.equals(Serialization.FORM) || !type.allows("object")
          ? nested
          : spread(pairs, isOthers);
    } else if (values.size() > 1 || (how.explode() && type.isOnly("array"))) {
      return values.size() == 1 && isJsonList(values.get(0))
          ? values.get(0)
          : new ArrayList<>(values);
    }
    return how.explode() ? values.get(0) : from(values.get(0));
  }

  /** Clients send a list of objects as JSON. Where an item may be text, this is one item. */
  private boolean isJsonList(String text) {
    if (!text.startsWith("[{")) {
      return false;
    }
    Shape item = type.shape().item(0).withAlternatives();
    return !item.types().contains("string") && !item.isFile();
  }

  /** The value of a path segment, a header, or a pair that holds all of it. */
  @Nullable Object from(String text) {
    return switch (how.style()) {
      case "json" -> json(text);
      case "label" -> split(after(".", text));
      case "matrix" -> matrix(text);
      default -> split(text);
    };
  }

  /** A space or tab is escaped also where it is the delimiter. */
  boolean mayHaveEscapedDelimiter() {
    return (type.allows("array") || type.allows("object"))
        && !Set.of("json", "spaceDelimited", "tabDelimited").contains(how.style());
  }

  /** Undoes the percent escapes in a value that was read with them left in. */
  static @Nullable Object decoded(@Nullable Object raw) {
    if (raw instanceof Map) {
      Map<String, @Nullable Object> members = new LinkedHashMap<>();
      Trees.map(raw)
          .forEach((key, value) -> members.put(PercentEncoding.decode(key, UTF_8), decoded(value)));
      return members;
    } else if (raw instanceof List<?> items) {
      return items.stream().map(ParameterValues::decoded).toList();
    }
    return raw instanceof String text ? PercentEncoding.decode(text, UTF_8) : raw;
  }

  private @Nullable Object json(String text) {
    try {
      return Json.readStrict(text, limits);
    } catch (DefinitionException e) {
      throw new StyleException("is not JSON: " + e.problem());
    }
  }

  private String after(String prefix, String text) {
    if (!text.startsWith(prefix)) {
      throw new StyleException("must start with '" + prefix + "' in the style " + how.style());
    }
    return text.substring(prefix.length());
  }

  private @Nullable Object matrix(String text) {
    Map<String, List<String>> pairs = new LinkedHashMap<>();
    for (String pair : after(";", text).split(";", -1)) {
      String[] sides = pair.split("=", 2);
      pairs
          .computeIfAbsent(sides[0], key -> new ArrayList<>())
          .add(sides.length > 1 ? sides[1] : "");
    }
    Object value =
        new ParameterValues(name, new Serialization("form", how.explode()), type, limits)
            .from(pairs, other -> false);
    return value != null ? value : after(";" + name + "=", text);
  }

  private Object split(String text) {
    boolean object = type.isOnly("object") && !text.startsWith("{");
    if (!object && !type.allows("array")) {
      return text;
    }
    List<String> items = new ArrayList<>();
    if (!text.isEmpty()) {
      how.delimiter().splitAsStream(text).forEach(item -> items.add(item.strip()));
    }
    if (!object) {
      return items.size() == 1 && !type.isOnly("array") ? text : items;
    }
    List<String> flat =
        how.explode()
            ? items.stream().flatMap(item -> List.of(item.split("=", 2)).stream()).toList()
            : items;
    if (flat.size() % 2 != 0) {
      throw new StyleException("must list names and values in the style " + how.style());
    }
    Map<String, Object> members = new LinkedHashMap<>();
    for (int i = 0; i < flat.size(); i += 2) {
      members.put(flat.get(i), flat.get(i + 1));
    }
    return members;
  }

  /** An object whose members are pairs of their own. */
  private @Nullable Object spread(Map<String, List<String>> pairs, Predicate<String> isOthers) {
    Set<String> declared = type.shape().propertyNames();
    Map<String, Object> members = new LinkedHashMap<>();
    pairs.forEach(
        (key, values) -> {
          if (declared.isEmpty() ? !isOthers.test(key) : declared.contains(key)) {
            members.put(key, values.size() == 1 ? values.get(0) : values);
          }
        });
    return members.isEmpty() ? null : members;
  }

  /** From pairs such as {@code name[a][b]=1} and {@code name[]=2}. */
  private @Nullable Object bracketed(Map<String, List<String>> pairs) {
    Map<String, Object> root = new LinkedHashMap<>();
    pairs.forEach(
        (key, values) -> {
          if (key.startsWith(name + "[") && key.endsWith("]")) {
            String[] steps = key.substring(name.length() + 1, key.length() - 1).split("]\\[", -1);
            limits.check(Limit.NESTING, steps.length, "The name of a parameter");
            Map<String, Object> holder = root;
            for (int i = 0; i < steps.length - 1; i++) {
              holder =
                  Trees.map(
                      holder.compute(
                          steps[i],
                          (step, old) -> old instanceof Map ? old : new LinkedHashMap<>()));
            }
            String last = steps[steps.length - 1];
            if (last.isEmpty()) {
              for (String value : values) {
                holder.put(String.valueOf(holder.size()), value);
              }
            } else {
              holder.put(last, values.size() == 1 ? values.get(0) : values);
            }
          }
        });
    return root.isEmpty() ? null : root;
  }
}
