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
    List<Object> all = new ArrayList<>();
    node.lists.forEach(
        (keyword, schemas) -> {
          switch (keyword) {
            case "allOf" -> schemas.forEach(schema -> all.add(translate(schema, unsent)));
            case "prefixItems" -> out.put(keyword, schemas.stream().map(this::translate).toList());
            default -> all.add(choice(node, keyword, unsent));
          }
        });
    if (!all.isEmpty()) {
      out.put("allOf", all);
    }
    node.maps.forEach(
        (keyword, schemas) -> {
          Map<String, Object> members = new LinkedHashMap<>();
          schemas.forEach(
              (name, schema) -> members.put(name, isIgnored(schema) ? true : translate(schema)));
          out.put(keyword, members);
        });
    return node.nullable ? orNull(out) : out;
  }

  private static Map<String, Object> orNull(Map<String, Object> schema) {
    return Json.object("if", Json.object("type", "null"), "else", schema);
  }

  /** A null alternative only makes the value optional, and is kept out of the violations. */
  private Map<String, Object> choice(SchemaNode node, String keyword, Set<String> unsent) {
    List<SchemaNode> listed = node.list(keyword);
    List<Object> others =
        listed.stream().filter(it -> !isNullOnly(it)).map(it -> translate(it, unsent)).toList();
    if (others.isEmpty()) {
      return Json.object("type", "null");
    }
    boolean optional = others.size() < listed.size();
    Map<String, Object> choice =
        Json.object(optional && others.size() == 1 ? "allOf" : keyword, others);
    SchemaNode.Discriminator by = node.discriminator;
    if (by != null
        && !by.mapping().isEmpty()
        && (keyword.equals("oneOf") || node.list("oneOf").isEmpty())) {
      choice = discriminated(by, choice);
    }
    return optional ? orNull(choice) : choice;
  }

  private static boolean isNullOnly(SchemaNode schema) {
    return Trees.texts(schema.rules.get("type")).equals(List.of("null"));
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
  private static Map<String, Object> discriminated(
      SchemaNode.Discriminator by, Map<String, Object> choice) {
    List<Object> all = new ArrayList<>();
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
            "if", hasValue(by.property(), List.copyOf(by.mapping().keySet())), "else", choice));
    return Json.object("allOf", all);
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
