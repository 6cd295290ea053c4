package dev.understudy.stubs.internal.match;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A compiled {@code ${json-unit...}} in an expected document.
 *
 * @param optional whether an object may lack the member altogether
 */
record JsonPlaceholder(Predicate<@Nullable Object> accepts, boolean optional) {
  private static final Pattern SYNTAX =
      Pattern.compile("[$#]\\{json-unit\\.([^}]*)}(.*)", Pattern.DOTALL);
  private static final Pattern ANY_ARRAY = Pattern.compile("any-array(?::min=(\\d{1,9}))?");
  private static final JsonPlaceholder ANY = required(value -> true);

  /** The placeholder that a scalar spells, or else the scalar itself. */
  static @Nullable Object compile(@Nullable Object scalar, DefinitionNode place, Limits limits) {
    if (!(scalar instanceof String text) || !text.startsWith("{json-unit.", 1)) {
      return scalar;
    }
    Matcher parts = SYNTAX.matcher(text);
    if (!parts.matches()) {
      return text;
    }
    String name = parts.group(1);
    String operand = parts.group(2);
    Matcher array = ANY_ARRAY.matcher(name);
    if (name.equals("regex")) {
      BoundedRegex regex = OperatorCompiler.regex(operand, 0, place, limits);
      return required(value -> value instanceof String actual && regex.matches(actual));
    } else if (array.matches()) {
      int least = array.group(1) == null ? 0 : Integer.parseInt(array.group(1));
      return anyArray(least, operand.isEmpty() ? ANY : compile(operand, place, limits));
    } else if (!operand.isEmpty()) {
      return text;
    }
    return switch (name) {
      case "ignore" -> ANY;
      case "ignore-element" -> text.startsWith("$") ? new JsonPlaceholder(ANY.accepts, true) : text;
      case "missing-or-null" -> new JsonPlaceholder(Objects::isNull, true);
      case "any-string" -> required(String.class::isInstance);
      case "any-number" -> required(Number.class::isInstance);
      case "any-boolean" -> required(Boolean.class::isInstance);
      default -> text;
    };
  }

  private static JsonPlaceholder anyArray(int least, @Nullable Object each) {
    return required(
        value ->
            value instanceof List<?> items
                && items.size() >= least
                && items.stream().allMatch(item -> fitsScalar(each, item)));
  }

  /** Compares with a placeholder, or with a scalar by value. */
  static boolean fitsScalar(@Nullable Object expected, @Nullable Object actual) {
    return expected instanceof JsonPlaceholder placeholder
        ? placeholder.accepts.test(actual)
        : Objects.equals(expected, actual);
  }

  static boolean isOptional(@Nullable Object expected) {
    return expected instanceof JsonPlaceholder placeholder && placeholder.optional;
  }

  private static JsonPlaceholder required(Predicate<@Nullable Object> accepts) {
    return new JsonPlaceholder(accepts, false);
  }
}
