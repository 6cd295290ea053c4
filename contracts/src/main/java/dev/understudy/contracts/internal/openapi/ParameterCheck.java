package dev.understudy.contracts.internal.openapi;

import dev.understudy.contracts.internal.model.Violation;
import dev.understudy.contracts.internal.schema.Direction;
import dev.understudy.contracts.internal.schema.SchemaValidator;
import dev.understudy.contracts.internal.schema.Shape;
import dev.understudy.contracts.internal.schema.TextValues;
import dev.understudy.http.Headers;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads and checks one parameter or response header. Thread-safe. */
record ParameterCheck(ParameterSpec spec, ParameterValues values, SchemaValidator validator) {
  static ParameterCheck of(ParameterSpec spec, SchemaValidator validator, Limits limits) {
    TextValues type = new TextValues(Shape.of(spec.schema()), limits);
    return new ParameterCheck(
        spec, new ParameterValues(spec.name(), spec.serialization(), type, limits), validator);
  }

  @Nullable Object fromHeaders(Headers headers) {
    List<String> all = headers.all(spec.name());
    return all.isEmpty() ? null : values.from(String.join(",", all));
  }

  @Nullable Object fromPath(Map<String, String> variables) {
    String text = variables.get(spec.name());
    return text == null ? null : values.from(text);
  }

  /** The typed value, or null if it is absent or unreadable. */
  @Nullable Object value(Function<ParameterCheck, @Nullable Object> source) {
    try {
      return typed(source.apply(this));
    } catch (ParameterValues.StyleException | LimitExceededException unreadable) {
      return null;
    }
  }

  private @Nullable Object typed(@Nullable Object raw) {
    return spec.serialization().style().equals("json") ? raw : values.type().convert(raw);
  }

  List<Violation> check(Function<ParameterCheck, @Nullable Object> source, Direction direction) {
    Object raw;
    try {
      raw = source.apply(this);
    } catch (ParameterValues.StyleException | LimitExceededException e) {
      return List.of(new Violation(spec.place(), "style", String.valueOf(e.getMessage())));
    }
    if (raw == null) {
      return spec.required() && !allowsNoPairs(direction)
          ? List.of(new Violation(spec.place(), "required", "is missing"))
          : List.of();
    } else if (spec.allowsEmpty() && raw.equals("")) {
      return List.of();
    }
    List<Violation> found = validator.check(spec.schema(), typed(raw), direction, spec.place());
    // Where a schema allows a number or a string, 12 may be either.
    boolean fitsAsText =
        !found.isEmpty() && validator.check(spec.schema(), raw, direction, "").isEmpty();
    return fitsAsText ? List.of() : found;
  }

  /** An object whose members are pairs of their own leaves no trace when it is empty. */
  private boolean allowsNoPairs(Direction direction) {
    Serialization how = spec.serialization();
    return (how.equals(Serialization.FORM) || how.style().equals("deepObject"))
        && values.type().isOnly("object")
        && validator.check(spec.schema(), Map.of(), direction, "").isEmpty();
  }
}
