package dev.understudy.stubs.internal.match;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** {@code equalToJson}, with JsonUnit's placeholders and the results that WireMock gets from it. */
final class JsonEquality implements ValueMatcher {
  private static final int MAX_PLACES = 5;

  /** A JSON tree, some of whose scalars are {@link JsonPlaceholder}s. */
  private final @Nullable Object expected;

  private final boolean ignoresOrder;
  private final boolean ignoresExtras;

  private JsonEquality(@Nullable Object expected, boolean ignoresOrder, boolean ignoresExtras) {
    this.expected = expected;
    this.ignoresOrder = ignoresOrder;
    this.ignoresExtras = ignoresExtras;
  }

  static ValueMatcher compile(DefinitionNode node, Limits limits) {
    DefinitionNode operand = node.get("equalToJson");
    return new JsonEquality(
        Json.mapScalars(
            document(operand, limits), scalar -> JsonPlaceholder.compile(scalar, operand, limits)),
        node.get("ignoreArrayOrder").bool(false),
        node.get("ignoreExtraElements").bool(false));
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
    Optional<DefinitionNode> actual = value.json();
    if (actual.isEmpty()) {
      return false;
    }
    Object tree = actual.get().value();
    return ignoresOrder
        ? MatchDeadline.enforce(value.limits(), () -> fits(expected, tree))
        : fits(expected, tree);
  }

  @Override
  public List<Requirement<MatchInput>> requirements() {
    List<Requirement<MatchInput>> fields = new ArrayList<>();
    List<Object> placeholders = new ArrayList<>();
    ValueProbe.scalars(
        "",
        expected,
        (name, scalar) -> {
          if (scalar instanceof JsonPlaceholder) {
            placeholders.add(scalar);
          } else {
            fields.add(
                new Requirement<>(ValueProbe.JSON_FIELDS, ValueProbe.fieldHash(name, scalar)));
          }
        });
    return ignoresExtras || !placeholders.isEmpty()
        ? fields
        : List.of(new Requirement<>(ValueProbe.JSON_DOCUMENT, ValueProbe.documentHash(expected)));
  }

  private boolean fits(@Nullable Object wanted, @Nullable Object actual) {
    if (wanted instanceof Map<?, ?> left) {
      return actual instanceof Map<?, ?> right && fitsObject(left, right);
    } else if (wanted instanceof List<?> left) {
      return actual instanceof List<?> right && fitsArray(left, right);
    }
    return JsonPlaceholder.fitsScalar(wanted, actual);
  }

  private boolean fitsObject(Map<?, ?> wanted, Map<?, ?> actual) {
    int found = 0;
    for (Map.Entry<?, ?> member : wanted.entrySet()) {
      Object value = actual.get(member.getKey());
      boolean present = value != null || actual.containsKey(member.getKey());
      if (present
          ? !fits(member.getValue(), value)
          : !JsonPlaceholder.isOptional(member.getValue())) {
        return false;
      }
      found += present ? 1 : 0;
    }
    return ignoresExtras || found == actual.size();
  }

  private boolean fitsArray(List<?> wanted, List<?> actual) {
    if (ignoresExtras ? actual.size() < wanted.size() : actual.size() != wanted.size()) {
      return false;
    } else if (ignoresOrder) {
      return new ArrayPairing(wanted, actual, this::fits).isComplete();
    }
    for (int i = 0; i < wanted.size(); i++) {
      if (!fits(wanted.get(i), actual.get(i))) {
        return false;
      }
    }
    return true;
  }

  @Override
  public double distance(MatchInput value) {
    if (matches(value)) {
      return 0;
    }
    return value
        .json()
        .map(actual -> Math.max(0.001, compare(value, new ArrayList<>())))
        .orElse(1.0);
  }

  @Override
  public String hint(MatchInput value) {
    if (value.json().isEmpty()) {
      return "not JSON";
    }
    List<String> places = new ArrayList<>();
    compare(value, places);
    return places.isEmpty() ? "" : "differs at " + String.join(", ", places);
  }

  private double compare(MatchInput value, List<String> places) {
    return MatchDeadline.enforce(
        value.limits(), () -> compare(expected, value.json().orElseThrow().value(), "$", places));
  }

  /** Estimates the fraction that differs, and collects the first differing paths. */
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
                : JsonPlaceholder.isOptional(member.getValue()) ? 0 : note(inner, places);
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
      // In any order, only the items without a partner are compared, each with the next one left.
      ArrayPairing pairing = new ArrayPairing(left, right, this::fits);
      int next = 0;
      for (int i : ignoresOrder ? pairing.unpaired() : IntStream.range(0, count).boxed().toList()) {
        while (next < right.size() && pairing.isTaken(next)) {
          next++;
        }
        sum +=
            next < right.size()
                ? compare(left.get(i), right.get(next), place + "[" + next + "]", places)
                : note(place + "[" + i + "]", places);
        next++;
      }
      if (extras > 0 && !ignoresExtras) {
        note(place + "[" + count + "]", places);
      }
    } else {
      return JsonPlaceholder.fitsScalar(wanted, actual) ? 0 : note(place, places);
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
