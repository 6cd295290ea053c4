package dev.understudy.stubs.internal.drift;

import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.stubs.internal.json.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compares two JSON or XML trees by shape, and by value if asked. */
final class TreeDifferences {
  private static final int MAX_REPORTED = 50;
  private static final int LONGEST_VALUE = 60;

  private final boolean xml;
  private final List<String> found = new ArrayList<>();

  private TreeDifferences(boolean xml) {
    this.xml = xml;
  }

  static List<String> between(
      @Nullable Object stub, @Nullable Object live, boolean xml, boolean strict) {
    TreeDifferences differences = new TreeDifferences(xml);
    String root = xml ? "" : "$";
    differences.compareShapes(
        root, Collections.singletonList(stub), Collections.singletonList(live));
    if (strict) {
      differences.compareValues(root, stub, live);
    }
    List<String> all = differences.found;
    return all.size() <= MAX_REPORTED
        ? all
        : Stream.concat(
                all.stream().limit(MAX_REPORTED),
                Stream.of("and " + (all.size() - MAX_REPORTED) + " more"))
            .toList();
  }

  /**
   * Compares all the values at one path together, since the items of a list may differ. Null and an
   * empty list fit any shape.
   */
  private void compareShapes(String path, List<?> stub, List<?> live) {
    Set<String> was = types(stub);
    Set<String> is = types(live);
    if (was.isEmpty() || is.isEmpty()) {
      return;
    }
    if (!was.containsAll(is)) {
      found.add(path + " was " + String.join(" or ", was) + ", is now " + String.join(" or ", is));
    }
    if (stub.stream().anyMatch(Map.class::isInstance)
        && live.stream().anyMatch(Map.class::isInstance)) {
      Map<String, List<@Nullable Object>> before = fields(stub);
      Map<String, List<@Nullable Object>> after = fields(live);
      before.forEach(
          (name, values) -> {
            List<@Nullable Object> now = after.get(name);
            if (now == null) {
              found.add(child(path, name) + " is gone");
            } else {
              compareShapes(child(path, name), values, now);
            }
          });
      after.keySet().stream()
          .filter(name -> !before.containsKey(name))
          .forEach(name -> found.add(child(path, name) + " is new"));
    }
    compareShapes(path + "[*]", items(stub), items(live));
  }

  private Set<String> types(List<?> values) {
    return values.stream()
        .filter(value -> value != null && !(xml && value.equals("")))
        .map(this::type)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private String type(Object value) {
    if (value instanceof Map) {
      return xml ? "an element with parts" : "an object";
    }
    return value instanceof List
        ? "a list"
        : value instanceof Number
            ? "a number"
            : value instanceof Boolean ? "a boolean" : xml ? "text" : "a string";
  }

  private static Map<String, List<@Nullable Object>> fields(List<?> values) {
    Map<String, List<@Nullable Object>> fields = new LinkedHashMap<>();
    for (Object value : values) {
      if (value instanceof Map<?, ?> map) {
        map.forEach(
            (name, field) -> {
              List<@Nullable Object> all =
                  fields.computeIfAbsent(name.toString(), key -> new ArrayList<>());
              if (field instanceof XmlTree.Elements elements) {
                all.addAll(elements.all());
              } else {
                all.add(field);
              }
            });
      }
    }
    return fields;
  }

  private static List<@Nullable Object> items(List<?> values) {
    List<@Nullable Object> items = new ArrayList<>();
    for (Object value : values) {
      if (value instanceof List<?> list) {
        items.addAll(list);
      }
    }
    return items;
  }

  /** Skips secrets, and the differences that {@link #compareShapes} reports. */
  private void compareValues(String path, @Nullable Object stub, @Nullable Object live) {
    if (stub instanceof Map<?, ?> before && live instanceof Map<?, ?> after) {
      before.forEach(
          (name, value) -> {
            if (after.containsKey(name)
                && !Secrets.isSecretField(name.toString().replaceFirst("^@?\\{.*}", ""))) {
              compareValues(child(path, name.toString()), value, after.get(name));
            }
          });
    } else if (stub instanceof XmlTree.Elements before && live instanceof XmlTree.Elements after) {
      compareLists(path, before.all(), after.all());
    } else if (stub instanceof List<?> before && live instanceof List<?> after) {
      compareLists(path, before, after);
    } else if (!Objects.equals(stub, live)
        && (stub == null || live == null || type(stub).equals(type(live)))
        && !(stub instanceof String text && text.contains(Redactor.MASK))) {
      found.add(path + " was " + show(stub) + ", is now " + show(live));
    }
  }

  private void compareLists(String path, List<?> before, List<?> after) {
    if (before.size() != after.size()) {
      found.add(path + " had " + before.size() + " items, has now " + after.size());
    }
    for (int i = 0; i < Math.min(before.size(), after.size()); i++) {
      compareValues(
          xml && before.size() == 1 ? path : path + "[" + (xml ? i + 1 : i) + "]",
          before.get(i),
          after.get(i));
    }
  }

  private String show(@Nullable Object value) {
    String text =
        value instanceof Map || value instanceof List
            ? type(value)
            : Json.write(value instanceof String string ? Secrets.maskUrl(string) : value);
    return text.length() > LONGEST_VALUE ? text.substring(0, LONGEST_VALUE) + "..." : text;
  }

  private String child(String path, String name) {
    return path + (xml ? "/" : ".") + name;
  }
}
