package dev.understudy.stubs.internal.match;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** {@code equalToJson}. Uses {@code equals}, or JsonUnit if there are options or placeholders. */
final class JsonEquality implements ValueMatcher {
  private static final int MAX_PLACES = 5;

  private final @Nullable Object expected;
  private final boolean ignoresExtras;
  private final @Nullable ValueMatcher lenient;

  private JsonEquality(
      @Nullable Object expected, boolean ignoresExtras, @Nullable ValueMatcher lenient) {
    this.expected = expected;
    this.ignoresExtras = ignoresExtras;
    this.lenient = lenient;
  }

  static ValueMatcher compile(DefinitionNode node, Limits limits) {
    DefinitionNode operand = node.get("equalToJson");
    Object expected = document(operand, limits);
    boolean anyOrder = node.get("ignoreArrayOrder").bool(false);
    boolean extras = node.get("ignoreExtraElements").bool(false);
    boolean plain = !anyOrder && !extras && !Json.write(expected).contains("{json-unit.");
    return new JsonEquality(
        expected,
        extras,
        plain ? null : JsonUnitMatcher.compile(expected, anyOrder, extras, operand, limits));
  }

  /** An operand that is JSON itself, or text that holds JSON. */
  static @Nullable Object document(DefinitionNode operand, Limits limits) {
    try {
      Object tree = operand.isText() ? Json.readData(operand.text(), limits) : operand.value();
      // A tree that was built in code holds Java's own numbers, which do not compare by value.
      return operand.isText() ? tree : Json.readData(Json.write(tree), limits);
    } catch (DefinitionException e) {
      throw operand.problem("the text is not JSON: " + e.getMessage());
    }
  }

  @Override
  public boolean matches(MatchInput value) {
    if (lenient != null) {
      return lenient.matches(value);
    }
    Optional<DefinitionNode> actual = value.json();
    return actual.isPresent() && Objects.equals(expected, actual.get().value());
  }

  @Override
  public double distance(MatchInput value) {
    if (matches(value)) {
      return 0;
    }
    return value
        .json()
        .map(actual -> Math.max(0.001, compare(expected, actual.value(), "$", new ArrayList<>())))
        .orElse(1.0);
  }

  @Override
  public String hint(MatchInput value) {
    if (value.json().isEmpty()) {
      return "not JSON";
    }
    List<String> places = new ArrayList<>();
    compare(expected, value.json().get().value(), "$", places);
    return places.isEmpty() ? "" : "differs at " + String.join(", ", places);
  }

  /**
   * Estimates the fraction that differs, and collects the first differing paths. Array order
   * counts, and placeholders pass.
   */
  private double compare(
      @Nullable Object wanted, @Nullable Object actual, String place, List<String> places) {
    double sum = 0;
    int count;
    int extras;
    if (wanted instanceof Map<?, ?> left && actual instanceof Map<?, ?> right) {
      count = left.size();
      extras = right.size();
      for (Map.Entry<?, ?> member : left.entrySet()) {
        String inner = place + "." + member.getKey();
        boolean found = right.containsKey(member.getKey());
        sum +=
            found
                ? compare(member.getValue(), right.get(member.getKey()), inner, places)
                : note(inner, places);
        extras -= found ? 1 : 0;
      }
      if (extras > 0 && !ignoresExtras) {
        right.keySet().stream()
            .filter(key -> !left.containsKey(key))
            .limit(MAX_PLACES)
            .forEach(key -> note(place + "." + key, places));
      }
    } else if (wanted instanceof List<?> left && actual instanceof List<?> right) {
      count = left.size();
      extras = Math.max(0, right.size() - count);
      for (int i = 0; i < count; i++) {
        String inner = place + "[" + i + "]";
        sum +=
            i < right.size()
                ? compare(left.get(i), right.get(i), inner, places)
                : note(inner, places);
      }
      if (extras > 0 && !ignoresExtras) {
        note(place + "[" + count + "]", places);
      }
    } else {
      boolean placeholder = wanted instanceof String text && text.startsWith("{json-unit.", 1);
      return placeholder || Objects.equals(wanted, actual) ? 0 : note(place, places);
    }
    int counted = ignoresExtras ? 0 : extras;
    return (sum + counted) / Math.max(1, count + counted);
  }

  private static int note(String place, List<String> places) {
    if (places.size() < MAX_PLACES) {
      places.add(place);
    }
    return 1;
  }
}
