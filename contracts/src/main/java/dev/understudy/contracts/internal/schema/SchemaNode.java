package dev.understudy.contracts.internal.schema;

import dev.understudy.stubs.internal.match.BoundedRegex;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One schema, in the terms of JSON Schema 2020-12 whatever the document's version, with its
 * references resolved. It changes only while {@link SchemaReader} reads. Equality is identity,
 * since the graph may have cycles.
 */
public final class SchemaNode {
  /** Which of several schemas an object follows, by the value of one property. */
  record Discriminator(String property, Map<String, SchemaNode> mapping) {}

  /** Its position in {@link SchemaReader#nodes}. */
  final int id;

  /** The schema as written, for what does not constrain a value: examples, XML hints. */
  final Map<String, Object> source;

  /** The well-formed keywords that hold no schema, such as {@code type} and {@code maximum}. */
  final Map<String, Object> rules = new LinkedHashMap<>();

  /** The keywords that hold one schema, a list of them, or a map of them. */
  final Map<String, SchemaNode> single = new LinkedHashMap<>(2);

  final Map<String, List<SchemaNode>> lists = new LinkedHashMap<>(2);
  final Map<String, Map<String, SchemaNode>> maps = new LinkedHashMap<>(2);
  final Map<String, BoundedRegex> propertyPatterns = new LinkedHashMap<>(2);

  /** Its name among the document's named schemas, or empty text. */
  String name = "";

  boolean allowsNothing;
  boolean nullable;
  @Nullable Discriminator discriminator;

  SchemaNode(int id, Map<String, Object> source) {
    this.id = id;
    this.source = source;
  }

  List<SchemaNode> list(String keyword) {
    return lists.getOrDefault(keyword, List.of());
  }

  Map<String, SchemaNode> map(String keyword) {
    return maps.getOrDefault(keyword, Map.of());
  }

  /** The schemas that always apply to the same value. */
  List<SchemaNode> included() {
    SchemaNode target = single.get("$ref");
    if (target == null) {
      return list("allOf");
    }
    List<SchemaNode> all = new ArrayList<>(List.of(target));
    all.addAll(list("allOf"));
    return all;
  }
}
