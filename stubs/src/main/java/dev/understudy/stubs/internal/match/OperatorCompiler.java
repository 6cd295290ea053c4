package dev.understudy.stubs.internal.match;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.TextSimilarity;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;

/**
 * Compiles operators. Those that need a library are reached through static methods that return the
 * interface, so that the library loads only when a stub uses it.
 */
final class OperatorCompiler {
  private static final List<String> NAMES =
      List.of(
          "equalTo",
          "contains",
          "doesNotContain",
          "matches",
          "doesNotMatch",
          "absent",
          "anything",
          "and",
          "or",
          "not",
          "equalToJson",
          "matchesJsonPath",
          "matchesJsonSchema",
          "equalToXml",
          "matchesXPath",
          "matchesPathTemplate",
          "before",
          "after",
          "equalToDateTime",
          "equalToNumber",
          "greaterThanNumber",
          "greaterThanEqualNumber",
          "lessThanNumber",
          "lessThanEqualNumber");

  private OperatorCompiler() {}

  /**
   * The first key that names an operator. The others are its options, or are ignored as WireMock
   * ignores them.
   */
  static String name(DefinitionNode node) {
    Set<String> keys = node.map().keySet();
    for (String key : keys) {
      if (NAMES.contains(key)) {
        return key;
      }
    }
    for (String key : keys) {
      if (key.equals("binaryEqualTo")) {
        throw node.get(key).problem("binaryEqualTo can only stand directly in bodyPatterns");
      } else if (key.equals("hasExactly") || key.equals("includes")) {
        throw node.get(key)
            .problem(
                key + " can only stand directly under a header, query parameter or form parameter");
      } else if (!key.equals("expression")
          && !key.equals("caseInsensitive")
          && !key.startsWith("ignore")) {
        List<String> all =
            Stream.concat(NAMES.stream(), Stream.of("binaryEqualTo", "hasExactly", "includes"))
                .toList();
        throw node.get(key)
            .problem("unknown operator '" + key + "'; " + TextSimilarity.advice(key, all));
      }
    }
    throw node.problem("an operator is missing, such as \"equalTo\" or \"contains\"");
  }

  /** Compiles an item of {@code bodyPatterns}. */
  static ValueMatcher compileForBody(DefinitionNode node, Limits limits) {
    if (!node.has("binaryEqualTo")) {
      return compile(node, limits);
    }
    DefinitionNode operand = node.get("binaryEqualTo");
    String base64 = operand.text();
    try {
      return new SameBytes(MatchInput.of(Base64.getDecoder().decode(base64), null, limits));
    } catch (IllegalArgumentException e) {
      throw operand.problem("not Base64: " + e.getMessage());
    }
  }

  static ValueMatcher compile(DefinitionNode node, Limits limits) {
    String name = name(node);
    DefinitionNode operand = node.get(name);
    return switch (name) {
      case "equalTo" -> new EqualTo(operand.text(), node.get("caseInsensitive").bool(false));
      case "contains" -> contains(operand.text());
      case "doesNotContain" -> not(contains(operand.text()));
      case "matches" -> matches(regex(operand, limits));
      case "doesNotMatch" -> not(matches(regex(operand, limits)));
      case "absent" -> MatchInput::isAbsent;
      case "anything" -> value -> true;
      case "and" -> new All(operands(operand, limits));
      case "or" -> new Any(operands(operand, limits));
      case "not" -> not(compile(operand, limits));
      case "equalToJson" -> JsonEquality.compile(node, limits);
      case "matchesJsonPath" -> JsonPathMatcher.compile(operand, limits);
      case "matchesJsonSchema" -> JsonSchemaMatcher.compile(node, limits);
      case "equalToXml" -> XmlEquality.compile(node, limits);
      case "matchesXPath" -> XPathMatcher.compile(node, limits);
      case "matchesPathTemplate" -> matches(new PathTemplate(operand.text(), limits));
      case "equalToNumber" -> number(operand, (actual, bound) -> actual.doubleValue() == bound);
      case "greaterThanNumber" -> number(operand, (actual, bound) -> actual > bound);
      case "greaterThanEqualNumber" -> number(operand, (actual, bound) -> actual >= bound);
      case "lessThanNumber" -> number(operand, (actual, bound) -> actual < bound);
      case "lessThanEqualNumber" -> number(operand, (actual, bound) -> actual <= bound);
      default -> DateTimeMatcher.compile(name, node);
    };
  }

  static BoundedRegex regex(DefinitionNode node, Limits limits) {
    return regex(node.text(), Pattern.DOTALL, node, limits);
  }

  static BoundedRegex regex(String regex, int flags, DefinitionNode place, Limits limits) {
    try {
      return new BoundedRegex(regex, flags, limits);
    } catch (PatternSyntaxException e) {
      throw place.problem(
          "not a regular expression: " + e.getDescription() + " near index " + e.getIndex());
    }
  }

  /**
   * Compares doubles, as WireMock does. A value that is no number is NaN, which fails each test.
   */
  private static ValueMatcher number(DefinitionNode operand, BiPredicate<Double, Double> test) {
    double bound = doubleOrNaN(operand.text());
    if (Double.isNaN(bound)) {
      throw operand.problem("expected a number");
    }
    return value -> test.test(doubleOrNaN(value.text()), bound);
  }

  private static double doubleOrNaN(String text) {
    try {
      return Double.parseDouble(text);
    } catch (NumberFormatException e) {
      return Double.NaN;
    }
  }

  private static ValueMatcher contains(String text) {
    return value -> !value.isAbsent() && value.text().contains(text);
  }

  private static ValueMatcher matches(BoundedRegex regex) {
    return value -> !value.isAbsent() && regex.matches(value.text());
  }

  private static ValueMatcher matches(PathTemplate template) {
    return value -> !value.isAbsent() && template.matches(value.text().split("\\?", 2)[0]);
  }

  private static ValueMatcher not(ValueMatcher matcher) {
    return value -> !matcher.matches(value);
  }

  private static List<ValueMatcher> operands(DefinitionNode list, Limits limits) {
    List<ValueMatcher> operands = list.items().stream().map(item -> compile(item, limits)).toList();
    if (operands.size() < 2) {
      throw list.problem("expected a list of two or more operators");
    }
    return operands;
  }

  private record SameBytes(MatchInput expected) implements ValueMatcher {
    @Override
    public boolean matches(MatchInput value) {
      return Arrays.equals(expected.bytes(), value.bytes());
    }

    @Override
    public List<Requirement<MatchInput>> requirements() {
      return List.of(ValueProbe.BYTES.sameAs(expected));
    }
  }

  record EqualTo(String expected, boolean ignoresCase) implements ValueMatcher {
    @Override
    public boolean matches(MatchInput value) {
      return !value.isAbsent()
          && (ignoresCase
              ? expected.equalsIgnoreCase(value.text())
              : expected.equals(value.text()));
    }

    @Override
    public List<Requirement<MatchInput>> requirements() {
      ValueProbe probe = ignoresCase ? ValueProbe.TEXT_IN_ANY_CASE : ValueProbe.TEXT;
      return List.of(probe.sameAs(MatchInput.of(expected, Limits.defaults())));
    }

    @Override
    public double distance(MatchInput value) {
      return matches(value)
          ? 0
          : value.isAbsent() ? 1 : TextSimilarity.distance(expected, value.text());
    }
  }

  private record All(List<ValueMatcher> operands) implements ValueMatcher {
    @Override
    public List<Requirement<MatchInput>> requirements() {
      return operands.stream().flatMap(operand -> operand.requirements().stream()).toList();
    }

    @Override
    public boolean matches(MatchInput value) {
      for (ValueMatcher operand : operands) {
        if (!operand.matches(value)) {
          return false;
        }
      }
      return true;
    }

    @Override
    public double distance(MatchInput value) {
      return operands.stream().mapToDouble(operand -> operand.distance(value)).average().orElse(0);
    }
  }

  private record Any(List<ValueMatcher> operands) implements ValueMatcher {
    @Override
    public boolean matches(MatchInput value) {
      for (ValueMatcher operand : operands) {
        if (operand.matches(value)) {
          return true;
        }
      }
      return false;
    }

    @Override
    public double distance(MatchInput value) {
      return operands.stream().mapToDouble(operand -> operand.distance(value)).min().orElse(1);
    }
  }
}
