package dev.understudy.contracts.internal.schema;

import dev.understudy.stubs.internal.json.Json;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Writes a schema as plain JSON Schema 2020-12 for one direction. A reference becomes {@link
 * #REFERENCE} with the id of its target, so that each target is compiled once, when first needed.
 */
final class SchemaTranslator {
  static final String REFERENCE = "x-understudy-ref";

  /** Other formats are hints. */
  private static final Set<String> CHECKED_FORMATS =
      Set.of("date-time", "date", "duration", "email", "hostname", "ipv4", "ipv6", "uri", "uuid");

  private final Direction direction;

  SchemaTranslator(Direction direction) {
    this.direction = direction;
  }

  Object translate(SchemaNode node) {
    return translate(node, Set.of());
  }

  /** {@code unsentAround} names the one-way properties of the schema that this is a part of. */
  private Object translate(SchemaNode node, Set<String> unsentAround) {
    if (node.allowsNothing) {
      return false;
    }
    Set<String> unsent = unsent(node, unsentAround);
    Map<String, Object> out = rules(node, unsent);
    node.single.forEach(
        (keyword, schema) -> {
          if (keyword.equals("$ref")) {
            out.put(REFERENCE, String.valueOf(schema.id));
          } else {
            out.put(keyword, translate(schema));
          }
        });
    node.lists.forEach(
        (keyword, schemas) -> {
          Set<String> around = keyword.equals("prefixItems") ? Set.of() : unsent;
          out.put(keyword, schemas.stream().map(schema -> translate(schema, around)).toList());
        });
    node.maps.forEach(
        (keyword, schemas) -> {
          Map<String, Object> members = new LinkedHashMap<>();
          schemas.forEach(
              (name, schema) -> members.put(name, isIgnored(schema) ? true : translate(schema)));
          out.put(keyword, members);
        });
    if (node.discriminator != null) {
      discriminate(node.discriminator, out);
    }
    return node.nullable ? Json.object("if", Json.object("type", "null"), "else", out) : out;
  }

  /** A service ignores what is sent for a read-only property, and generated clients send null. */
  private boolean isIgnored(SchemaNode property) {
    return direction == Direction.REQUEST && Shape.of(property).has("readOnly");
  }

  private Set<String> unsent(SchemaNode node, Set<String> around) {
    if (!node.rules.containsKey("required") && node.lists.isEmpty()) {
      return around;
    }
    Set<String> unsent = new HashSet<>(around);
    Shape shape = Shape.of(node);
    shape.propertyNames().stream()
        .filter(name -> shape.property(name).has(direction.unsent))
        .forEach(unsent::add);
    return unsent;
  }

  private static Map<String, Object> rules(SchemaNode node, Set<String> unsent) {
    Map<String, Object> out = new LinkedHashMap<>(node.rules);
    out.computeIfPresent(
        "required",
        (key, names) -> Trees.texts(names).stream().filter(n -> !unsent.contains(n)).toList());
    // Messages show a list of one type with its brackets.
    out.computeIfPresent(
        "type",
        (key, types) -> types instanceof List<?> one && one.size() == 1 ? one.get(0) : types);
    String format = Trees.text(out.remove("format"));
    if (CHECKED_FORMATS.contains(format)) {
      out.put("format", format);
    } else if (format.equals("binary")) {
      out.keySet().removeAll(Set.of("minLength", "maxLength", "pattern"));
    } else if (format.equals("int32") || format.equals("int64")) {
      long most = format.equals("int32") ? Integer.MAX_VALUE : Long.MAX_VALUE;
      out.putIfAbsent("minimum", SampleScalars.number(String.valueOf(-most - 1)));
      out.putIfAbsent("maximum", SampleScalars.number(String.valueOf(most)));
    }
    return out;
  }

  /** A known value of the property chooses the alternative; any other leaves the choice open. */
  private static void discriminate(SchemaNode.Discriminator by, Map<String, Object> out) {
    String keyword = out.containsKey("oneOf") ? "oneOf" : "anyOf";
    if (!out.containsKey(keyword) || by.mapping().isEmpty()) {
      return;
    }
    List<Object> all = new ArrayList<>(Trees.list(out.get("allOf")));
    by.mapping()
        .forEach(
            (value, schema) ->
                all.add(
                    Json.object(
                        "if",
                        hasValue(by.property(), List.of(value)),
                        "then",
                        Json.object(REFERENCE, String.valueOf(schema.id)))));
    all.add(
        Json.object(
            "if",
            hasValue(by.property(), List.copyOf(by.mapping().keySet())),
            "else",
            Json.object(keyword, out.remove(keyword))));
    out.put("allOf", all);
  }

  private static Map<String, Object> hasValue(String property, List<String> values) {
    return Json.object(
        "type",
        "object",
        "required",
        List.of(property),
        "properties",
        Json.object(property, Json.object("enum", values)));
  }
}
