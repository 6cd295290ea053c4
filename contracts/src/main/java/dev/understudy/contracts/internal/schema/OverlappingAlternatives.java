package dev.understudy.contracts.internal.schema;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Makes an object fit only its own alternative of a {@code oneOf}. Where the others require
 * nothing, only a member of the wrong type rules them out.
 */
final class OverlappingAlternatives {
  private static final List<@Nullable Object> WRONG_VALUES = Arrays.asList(null, false, "");

  private OverlappingAlternatives() {}

  /** A copy with one more member for each other alternative that fits, as far as one is found. */
  static Map<String, @Nullable Object> ruleOut(
      SchemaValidator validator, Shape shape, Map<String, Object> object) {
    Map<String, @Nullable Object> extended = new LinkedHashMap<>(object);
    for (SchemaNode part : shape.parts) {
      for (SchemaNode alternative : part.list("oneOf")) {
        Shape other = Shape.of(alternative);
        if (!shape.includes(alternative) && validator.accepts(other, extended)) {
          addMemberAgainst(other, validator, shape, extended);
        }
      }
    }
    return extended;
  }

  private static void addMemberAgainst(
      Shape other, SchemaValidator validator, Shape own, Map<String, @Nullable Object> object) {
    Shape declaring = other.withAlternatives();
    for (String name : declaring.propertyNames()) {
      if (object.containsKey(name) || declaring.property(name).has("writeOnly")) {
        continue;
      }
      for (Object value : WRONG_VALUES) {
        object.put(name, value);
        if (validator.accepts(own.property(name), value) && !validator.accepts(other, object)) {
          return;
        }
      }
      object.remove(name);
    }
  }
}
