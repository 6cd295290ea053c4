package dev.understudy.contracts.internal.schema;

import dev.understudy.stubs.internal.json.JsonNumber;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All the schemas that apply to one value, with {@code $ref} and {@code allOf} flattened. */
public final class Shape {
  private static final List<String> CHOICES = List.of("oneOf", "anyOf");

  /** The schemas that it was made from. A value that is valid for these is valid for all parts. */
  final List<SchemaNode> roots;

  final Set<SchemaNode> parts = new LinkedHashSet<>();

  private Shape(List<SchemaNode> roots) {
    this.roots = roots;
    roots.forEach(this::add);
  }

  public static Shape of(SchemaNode schema) {
    return new Shape(List.of(schema));
  }

  static Shape of(List<SchemaNode> schemas) {
    return new Shape(schemas);
  }

  private void add(SchemaNode node) {
    if (parts.add(node)) {
      node.included().forEach(this::add);
    }
  }

  public Shape and(List<SchemaNode> more) {
    return new Shape(Stream.concat(roots.stream(), more.stream()).toList());
  }

  boolean includes(SchemaNode node) {
    return parts.contains(node);
  }

  /** With every alternative as a part too: what a value may look like, to read it from text. */
  public Shape withAlternatives() {
    List<SchemaNode> more =
        parts.stream()
            .flatMap(part -> CHOICES.stream().flatMap(keyword -> part.list(keyword).stream()))
            .filter(alternative -> !parts.contains(alternative))
            .toList();
    return more.isEmpty() ? this : and(more).withAlternatives();
  }

  /** Whether a property of the value says which of several schemas it follows. */
  public boolean hasSubtypes() {
    return parts.stream().anyMatch(part -> part.discriminator != null);
  }

  /** The subtype that an object names by its discriminator, unless this is another one. */
  public Optional<SchemaNode> subtypeOf(Map<String, Object> object) {
    return parts.stream()
        .map(part -> part.discriminator)
        .filter(Objects::nonNull)
        .filter(by -> by.mapping().values().stream().noneMatch(this::includes))
        .map(by -> by.mapping().get(Trees.text(object.get(by.property()))))
        .filter(Objects::nonNull)
        .findFirst();
  }

  /** Whether a member's validity can depend on the other members. */
  boolean hasCrossRules() {
    return parts.stream()
        .anyMatch(
            part ->
                Stream.of(
                        "oneOf",
                        "anyOf",
                        "not",
                        "if",
                        "dependentSchemas",
                        "enum",
                        "const",
                        "contains")
                    .anyMatch(part.source::containsKey));
  }

  /** The values of a rule in all parts that have it. */
  List<Object> rule(String keyword) {
    return parts.stream().map(part -> part.rules.get(keyword)).filter(Objects::nonNull).toList();
  }

  boolean has(String flag) {
    return rule(flag).contains(true);
  }

  Stream<BigDecimal> numbers(String keyword) {
    return rule(keyword).stream().map(number -> ((JsonNumber) number).decimal());
  }

  int least(String keyword) {
    return numbers(keyword).mapToInt(BigDecimal::intValue).max().orElse(0);
  }

  int most(String keyword) {
    return numbers(keyword).mapToInt(BigDecimal::intValue).min().orElse(Integer.MAX_VALUE);
  }

  /** The first part's value of a keyword that constrains nothing, such as {@code xml}. */
  public @Nullable Object annotation(String keyword) {
    return parts.stream()
        .map(part -> part.source.get(keyword))
        .filter(Objects::nonNull)
        .findFirst()
        .orElse(null);
  }

  public String format() {
    return rule("format").stream().findFirst().map(Object::toString).orElse("");
  }

  /** Whether it describes a file: text that is passed on as it is, whatever it looks like. */
  public boolean isFile() {
    return format().equals("binary")
        || (annotation("contentMediaType") != null
            && annotation("contentEncoding") == null
            && Set.of("string", "null").containsAll(types()));
  }

  /** The name of the first named part, or empty text. */
  public String name() {
    return parts.stream().map(part -> part.name).filter(n -> !n.isEmpty()).findFirst().orElse("");
  }

  /** The types that any part names, or else the one that the keywords suggest, if any. */
  public Set<String> types() {
    Set<String> types = new LinkedHashSet<>();
    rule("type").forEach(named -> types.addAll(Trees.texts(named)));
    if (!types.isEmpty()) {
      return types;
    } else if (uses("properties", "additionalProperties", "patternProperties", "required")) {
      return Set.of("object");
    } else if (uses("items", "prefixItems")) {
      return Set.of("array");
    } else if (uses("minimum", "maximum", "multipleOf")) {
      return Set.of("number");
    }
    return uses("pattern", "format", "minLength", "maxLength") ? Set.of("string") : types;
  }

  private boolean uses(String... keywords) {
    return parts.stream().anyMatch(part -> Stream.of(keywords).anyMatch(part.source::containsKey));
  }

  /** The declared properties, those of included schemas first. */
  public Set<String> propertyNames() {
    Set<String> names = new LinkedHashSet<>();
    Set<SchemaNode> seen = new LinkedHashSet<>();
    roots.forEach(root -> collectNames(root, seen, names));
    return names;
  }

  private static void collectNames(SchemaNode node, Set<SchemaNode> seen, Set<String> names) {
    if (seen.add(node)) {
      node.included().forEach(included -> collectNames(included, seen, names));
      names.addAll(node.map("properties").keySet());
    }
  }

  public Shape property(String name) {
    List<SchemaNode> schemas = new ArrayList<>();
    for (SchemaNode part : parts) {
      int before = schemas.size();
      SchemaNode declared = part.map("properties").get(name);
      if (declared != null) {
        schemas.add(declared);
      }
      for (Map.Entry<String, SchemaNode> patterned : part.map("patternProperties").entrySet()) {
        if (Objects.requireNonNull(part.propertyPatterns.get(patterned.getKey())).isFoundIn(name)) {
          schemas.add(patterned.getValue());
        }
      }
      SchemaNode other = part.single.get("additionalProperties");
      if (schemas.size() == before && other != null) {
        schemas.add(other);
      }
    }
    return new Shape(schemas);
  }

  public Shape item(int index) {
    return new Shape(
        parts.stream()
            .map(
                part ->
                    index < part.list("prefixItems").size()
                        ? part.list("prefixItems").get(index)
                        : part.single.get("items"))
            .filter(Objects::nonNull)
            .toList());
  }

  /** The schemas under a keyword such as {@code contains}, in all parts. */
  List<SchemaNode> under(String keyword) {
    return parts.stream().map(part -> part.single.get(keyword)).filter(Objects::nonNull).toList();
  }
}
