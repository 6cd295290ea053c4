package dev.understudy.contracts.internal.schema;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.json.JsonNumber;
import dev.understudy.stubs.internal.match.BoundedRegex;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/**
 * Reads the schemas of Swagger 2, OpenAPI 3.0 and 3.1 into one form. A malformed keyword gets a
 * warning and is left out. Used only while loading, by one thread.
 */
public final class SchemaReader {
  private static final Set<String> TYPES =
      Set.of("object", "array", "string", "number", "integer", "boolean", "null");

  /** What tools honour beside a {@code $ref}, although versions before 3.1 ignore it there. */
  private static final Set<String> BESIDE_REFERENCE =
      Set.of("$ref", "nullable", "x-nullable", "readOnly", "writeOnly");

  private final DocumentFiles files;
  private final Limits limits;
  private final boolean referenceStandsAlone;
  private final IdentityHashMap<Object, SchemaNode> known = new IdentityHashMap<>();
  private final Deque<SchemaNode> unread = new ArrayDeque<>();
  private final Map<String, SchemaNode> named = new LinkedHashMap<>();
  private final List<SchemaNode> nodes = new ArrayList<>();

  public SchemaReader(DocumentFiles files, Limits limits) {
    this.files = files;
    this.limits = limits;
    Map<String, Object> root = files.root();
    referenceStandsAlone = !Trees.text(root.get("openapi")).matches("3\\.[1-9].*");
    Object definitions =
        root.getOrDefault("definitions", files.resolve(root.get("components")).get("schemas"));
    Trees.map(definitions).forEach((name, schema) -> named.put(name, node(schema)));
    named.forEach((name, node) -> node.name = name);
  }

  /** The node of a schema, which is complete after {@link #finish}. No schema allows anything. */
  public SchemaNode node(@Nullable Object schema) {
    SchemaNode node = known.get(schema);
    if (node == null) {
      node = new SchemaNode(nodes.size(), Trees.map(schema));
      node.allowsNothing = schema instanceof Boolean allows && !allows;
      nodes.add(node);
      known.put(schema, node);
      unread.add(node);
    }
    return node;
  }

  /** Reads every schema that has been asked for, and returns their validator. */
  public SchemaValidator finish() {
    for (SchemaNode next; (next = unread.poll()) != null; ) {
      SchemaNode node = next;
      boolean alone = referenceStandsAlone && node.source.get("$ref") instanceof String;
      node.source.forEach(
          (keyword, value) -> {
            if ((!alone || BESIDE_REFERENCE.contains(keyword)) && !read(node, keyword, value)) {
              files.warn(node.source, keyword, "'" + keyword + "' is malformed, and is ignored");
            }
          });
    }
    for (SchemaNode node : named.values()) {
      SchemaNode target = node.single.get("$ref");
      if (target != null && target.name.isEmpty()) {
        target.name = node.name;
      }
    }
    Discriminators.complete(nodes, named.values());
    return new SchemaValidator(List.copyOf(nodes), limits);
  }

  /** Returns whether the keyword is well-formed or unknown. */
  private boolean read(SchemaNode node, String keyword, @Nullable Object value) {
    switch (keyword) {
      case "$ref" -> {
        Object target = files.target(node.source, keyword);
        if (target != null) {
          node.single.put(keyword, node(target));
        }
      }
      case "items",
          "additionalProperties",
          "not",
          "if",
          "then",
          "else",
          "contains",
          "propertyNames",
          "unevaluatedProperties",
          "unevaluatedItems" -> {
        if (keyword.equals("items") && value instanceof List) {
          return read(node, "prefixItems", value);
        } else if (!isSchema(value)) {
          return false;
        }
        node.single.put(keyword, node(value));
      }
      case "allOf", "oneOf", "anyOf", "prefixItems" -> {
        List<Object> schemas = Trees.list(value);
        if (schemas.isEmpty() || !schemas.stream().allMatch(SchemaReader::isSchema)) {
          return value instanceof List && schemas.isEmpty();
        }
        node.lists.put(keyword, schemas.stream().map(this::node).toList());
      }
      case "properties", "patternProperties", "dependentSchemas" -> {
        readMembers(node, keyword, Trees.map(value));
        return value instanceof Map;
      }
      case "nullable", "x-nullable" -> node.nullable |= Trees.isTrue(value);
      case "discriminator" -> readDiscriminator(node, value);
      default -> {
        return readRule(node, keyword, value);
      }
    }
    return true;
  }

  private static boolean isSchema(@Nullable Object value) {
    return value instanceof Map || value instanceof Boolean;
  }

  private void readMembers(SchemaNode node, String keyword, Map<String, Object> schemas) {
    Map<String, SchemaNode> members = new LinkedHashMap<>();
    schemas.forEach(
        (name, schema) -> {
          if (!isSchema(schema)) {
            files.warn(schemas, name, "'" + name + "' holds no schema, and is ignored");
          } else if (!keyword.equals("patternProperties")) {
            members.put(name, node(schema));
          } else {
            BoundedRegex regex = regex(schemas, name, name);
            if (regex != null) {
              node.propertyPatterns.put(name, regex);
              members.put(name, node(schema));
            }
          }
        });
    node.maps.put(keyword, members);
  }

  private boolean readRule(SchemaNode node, String keyword, @Nullable Object value) {
    Map<String, Object> rules = node.rules;
    switch (keyword) {
      case "type" -> {
        // YAML reads an unquoted null in a list of types as no value.
        List<String> types =
            Trees.texts(value).stream().map(type -> type.isEmpty() ? "null" : type).toList();
        if (types.equals(List.of("file"))) {
          rules.put("format", "binary");
          return keep(node, keyword, List.of("string"), true);
        }
        return keep(node, keyword, types, !types.isEmpty() && TYPES.containsAll(types));
      }
      case "minimum", "maximum" -> {
        String exclusive = keyword.equals("minimum") ? "exclusiveMinimum" : "exclusiveMaximum";
        String name = Trees.isTrue(node.source.get(exclusive)) ? exclusive : keyword;
        return keep(node, name, value, value instanceof JsonNumber);
      }
      case "exclusiveMinimum", "exclusiveMaximum" -> {
        return value instanceof Boolean || keep(node, keyword, value, value instanceof JsonNumber);
      }
      case "multipleOf" -> {
        return keep(node, keyword, value, value instanceof JsonNumber n && n.doubleValue() > 0);
      }
      case "minLength",
          "maxLength",
          "minItems",
          "maxItems",
          "minProperties",
          "maxProperties",
          "minContains",
          "maxContains" -> {
        return value instanceof JsonNumber count
            && (count.doubleValue() > Integer.MAX_VALUE
                || keep(node, keyword, value, count.doubleValue() >= 0));
      }
      case "required" -> {
        // A Swagger 2 parameter is its own schema, and has a flag of this name.
        return (value instanceof Boolean && node.source.containsKey("in"))
            || keep(node, keyword, Trees.texts(value), value instanceof List);
      }
      case "enum" -> {
        return keep(node, keyword, enumValues(node, value), !Trees.list(value).isEmpty())
            || value instanceof List;
      }
      case "pattern" -> {
        if (regex(node.source, keyword, Trees.text(value)) != null) {
          rules.put(keyword, Trees.text(value));
        }
      }
      case "uniqueItems", "readOnly", "writeOnly" -> {
        return keep(node, keyword, value, value instanceof Boolean);
      }
      case "dependentRequired" -> {
        return keep(node, keyword, value, value instanceof Map);
      }
      case "format" -> rules.putIfAbsent(keyword, Trees.text(value));
      case "const" -> rules.put(keyword, value);
      default -> {}
    }
    return true;
  }

  private static boolean keep(SchemaNode node, String keyword, @Nullable Object value, boolean ok) {
    if (ok) {
      node.rules.put(keyword, value);
    }
    return ok;
  }

  /** YAML authors often leave the quotes off a string such as {@code 1} or {@code true}. */
  private static List<Object> enumValues(SchemaNode node, @Nullable Object values) {
    return "string".equals(node.source.get("type"))
        ? Trees.list(Json.mapScalars(values, value -> value == null ? null : value.toString()))
        : Trees.list(values);
  }

  private @Nullable BoundedRegex regex(Object holder, String member, String pattern) {
    try {
      return new BoundedRegex(EcmaPatterns.toJava(pattern), 0, limits);
    } catch (PatternSyntaxException e) {
      files.warn(holder, member, "the pattern " + pattern + " is ignored: " + e.getDescription());
      return null;
    }
  }

  private void readDiscriminator(SchemaNode node, @Nullable Object value) {
    Map<String, SchemaNode> mapping = new LinkedHashMap<>();
    Map<String, Object> given = Trees.map(Trees.map(value).get("mapping"));
    given.forEach(
        (key, reference) -> {
          SchemaNode byName = named.get(Trees.text(reference));
          Object target = byName == null ? files.target(given, key) : byName.source;
          if (target != null) {
            mapping.put(key, node(target));
          }
        });
    String property = Trees.text(Trees.map(value).getOrDefault("propertyName", value));
    if (!property.isEmpty()) {
      node.discriminator = new SchemaNode.Discriminator(property, mapping);
    }
  }
}
