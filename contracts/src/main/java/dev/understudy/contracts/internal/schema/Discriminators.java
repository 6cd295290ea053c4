package dev.understudy.contracts.internal.schema;

import dev.understudy.contracts.internal.schema.SchemaNode.Discriminator;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Adds what a document leaves implicit about its discriminators. */
final class Discriminators {
  private Discriminators() {}

  static void complete(List<SchemaNode> nodes, Collection<SchemaNode> named) {
    if (nodes.stream().allMatch(node -> node.discriminator == null)) {
      return;
    }
    nodes.forEach(node -> addImplicitMapping(node, named));
    Map<SchemaNode, Discriminator> inherited = new LinkedHashMap<>();
    for (SchemaNode node : nodes) {
      if (node.discriminator == null && !node.lists.isEmpty()) {
        ofCommonParent(alternatives(node)).ifPresent(by -> inherited.put(node, by));
      }
    }
    inherited.forEach(
        (node, by) -> {
          node.discriminator = by;
          addImplicitMapping(node, named);
        });
  }

  private static List<SchemaNode> alternatives(SchemaNode node) {
    List<SchemaNode> alternatives = new ArrayList<>(node.list("oneOf"));
    alternatives.addAll(node.list("anyOf"));
    alternatives.replaceAll(it -> it.single.getOrDefault("$ref", it));
    return alternatives;
  }

  /** A named alternative or subtype that the mapping leaves out is known by its name. */
  private static void addImplicitMapping(SchemaNode node, Collection<SchemaNode> named) {
    Discriminator discriminator = node.discriminator;
    if (discriminator == null) {
      return;
    }
    List<SchemaNode> candidates = alternatives(node);
    if (candidates.isEmpty()) {
      named.stream()
          .filter(other -> !other.equals(node) && Shape.of(other).includes(node))
          .forEach(other -> candidates.add(other.single.getOrDefault("$ref", other)));
    }
    for (SchemaNode candidate : candidates) {
      if (!candidate.name.isEmpty() && !discriminator.mapping().containsValue(candidate)) {
        discriminator.mapping().putIfAbsent(candidate.name, candidate);
      }
    }
  }

  /**
   * The nearest discriminator that all objects among the alternatives inherit, with only the values
   * that lead to one of them.
   */
  private static Optional<Discriminator> ofCommonParent(List<SchemaNode> alternatives) {
    List<Shape> objects =
        alternatives.stream().map(Shape::of).filter(Discriminators::allowsObject).toList();
    if (objects.size() < 2) {
      return Optional.empty();
    }
    for (SchemaNode parent : objects.get(0).parts) {
      Discriminator by = parent.discriminator;
      if (by != null && objects.stream().allMatch(object -> object.includes(parent))) {
        Map<String, SchemaNode> mapping = new LinkedHashMap<>(by.mapping());
        mapping.values().removeIf(it -> alternatives.stream().noneMatch(Shape.of(it)::includes));
        return Optional.of(new Discriminator(by.property(), mapping));
      }
    }
    return Optional.empty();
  }

  private static boolean allowsObject(Shape shape) {
    Set<String> types = shape.types();
    return types.isEmpty() || types.contains("object");
  }
}
