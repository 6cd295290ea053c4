package dev.understudy.stubs.internal.match;

import com.jayway.jsonpath.InvalidPathException;
import com.jayway.jsonpath.PathNotFoundException;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * {@code matchesJsonPath}.
 *
 * @param operator what one of the results must match, or null if any result will do
 * @param operatorName that operator's name
 */
record JsonPathMatcher(JsonPathQuery query, @Nullable ValueMatcher operator, String operatorName)
    implements ValueMatcher {
  private static final ValueMatcher ANYTHING = value -> true;

  /** A path that ends in one comparison with a text that JsonPath cannot take for a number. */
  private static final Pattern FILTER_BY_TEXT =
      Pattern.compile("\\$[\\w.]*+\\[\\?\\(@[\\w.]++ *+== *+'([A-Za-z][^'\\\\]*+)'\\)]");

  static ValueMatcher compile(DefinitionNode operand, Limits limits) {
    DefinitionNode expression = operand.isObject() ? operand.get("expression") : operand;
    JsonPathQuery query;
    try {
      query = new JsonPathQuery(expression.text(), limits);
    } catch (InvalidPathException e) {
      throw expression.problem("not a JSONPath: " + e.getMessage());
    }
    return operand.isObject()
        ? new JsonPathMatcher(
            query, OperatorCompiler.compile(operand, limits), OperatorCompiler.name(operand))
        : new JsonPathMatcher(query, null, "");
  }

  @Override
  public boolean matches(MatchInput value) {
    return operator == null
        ? !results(value).isEmpty()
        : results(value).stream().anyMatch(operator::matches);
  }

  @Override
  public List<Requirement<MatchInput>> requirements() {
    if (operator != null) {
      return Requirement.ofAny(
          new Results(new JsonPathMatcher(query, ANYTHING, operatorName)), operator);
    }
    Matcher filter = FILTER_BY_TEXT.matcher(query.expression());
    return filter.matches()
        ? List.of(new Requirement<>(ValueProbe.JSON_STRINGS, filter.group(1)))
        : List.of();
  }

  /** What a matcher tests. Its own operator is a constant, so that it is equal for all stubs. */
  private record Results(JsonPathMatcher path) implements Requirement.Selector<MatchInput> {
    @Override
    public List<MatchInput> select(MatchInput value) {
      return path.results(value);
    }
  }

  @Override
  public double distance(MatchInput value) {
    return operator == null
        ? ValueMatcher.super.distance(value)
        : results(value).stream().mapToDouble(operator::distance).min().orElse(1);
  }

  @Override
  public String hint(MatchInput value) {
    return value.json().isEmpty()
        ? "not JSON"
        : results(value).isEmpty() ? "the path finds nothing" : "";
  }

  /** The values to test with the operator. Without one, any non-empty list means a match. */
  private List<MatchInput> results(MatchInput value) {
    Object result = null;
    try {
      if (!value.isAbsent()) {
        Optional<Object> document =
            value.looksLikeXml() ? Optional.empty() : JsonPathQuery.document(value);
        if (document.isEmpty()) {
          return List.of();
        }
        result = query.read(document.get());
      }
    } catch (PathNotFoundException ignored) {
      // The result is absent.
    } catch (LimitExceededException e) {
      throw e;
    } catch (RuntimeException | StackOverflowError inapplicable) {
      return List.of();
    }
    Limits limits = value.limits();
    if (operator == null) {
      boolean empty = result == null || result.equals(List.of()) || result.equals(Map.of());
      return empty ? List.of() : List.of(value);
    } else if (result instanceof Map
        || (result instanceof List && operatorName.equals("equalToJson"))) {
      // WireMock drops null members here, so stubs written for it do not name them.
      String whole = Json.spaced(result, limits);
      String trimmed = Json.spaced(Json.withoutNullMembers(result), limits);
      boolean both = operatorName.equals("equalToJson") && !whole.equals(trimmed);
      return (both ? Stream.of(trimmed, whole) : Stream.of(trimmed))
          .map(text -> MatchInput.of(text, limits))
          .toList();
    }
    List<?> items = result instanceof List<?> list ? list : Stream.ofNullable(result).toList();
    if (items.isEmpty() && operatorName.equals("absent")) {
      return List.of(MatchInput.of(null, limits));
    }
    List<MatchInput> values = new ArrayList<>();
    long length = 0;
    for (Object item : items) {
      String text = item == null ? null : item.toString();
      length += text == null ? 0 : text.length();
      limits.check(Limit.BUFFERED_BODY, length, "What the JSONPath finds");
      values.add(MatchInput.of(text, limits));
    }
    return values;
  }
}
