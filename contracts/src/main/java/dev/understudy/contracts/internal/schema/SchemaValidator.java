package dev.understudy.contracts.internal.schema;

import dev.understudy.contracts.internal.model.Violation;
import dev.understudy.http.Limits;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Checks values against the schemas of one document. Thread-safe. */
public final class SchemaValidator {
  private final List<SchemaNode> nodes;
  private final Limits limits;
  private final @Nullable CompiledSchemas[] byDirection = new CompiledSchemas[2];

  SchemaValidator(List<SchemaNode> nodes, Limits limits) {
    this.nodes = nodes;
    this.limits = limits;
  }

  /**
   * Loads the libraries' classes, which would otherwise hold up an I/O thread on the first call.
   */
  public static void warmUp() {
    SchemaNode schema = new SchemaNode(0, Map.of());
    schema.rules.putAll(Map.of("type", List.of("string"), "pattern", "^a+$"));
    SchemaValidator validator = new SchemaValidator(List.of(schema), Limits.defaults());
    SampleGenerator.generate(validator, Shape.of(schema), "", true);
    validator.check(schema, true, Direction.RESPONSE, "");
  }

  /**
   * How a value breaks a schema.
   *
   * @param place where the value stands; the path within it is appended
   */
  public List<Violation> check(
      SchemaNode schema, @Nullable Object value, Direction direction, String place) {
    return compiled(direction).check(schema, value, place);
  }

  /** Whether a value may stand in an answer. */
  boolean accepts(Shape shape, @Nullable Object value) {
    return compiled(Direction.RESPONSE).accepts(shape.roots, value);
  }

  /** A race only makes a spare instance, whose fields are final. */
  private CompiledSchemas compiled(Direction direction) {
    int index = direction == Direction.REQUEST ? 0 : 1;
    CompiledSchemas compiled = byDirection[index];
    if (compiled == null) {
      compiled = new CompiledSchemas(nodes, direction, limits);
      byDirection[index] = compiled;
    }
    return compiled;
  }
}
