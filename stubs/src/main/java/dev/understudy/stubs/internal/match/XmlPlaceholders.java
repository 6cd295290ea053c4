package dev.understudy.stubs.internal.match;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.xmlunit.diff.Comparison;
import org.xmlunit.diff.ComparisonResult;
import org.xmlunit.diff.DifferenceEvaluator;
import org.xmlunit.placeholder.PlaceholderDifferenceEvaluator;

/**
 * XMLUnit's placeholders. It runs {@code matchesRegex} without a bound, so each regex is first run
 * under the step limit.
 */
final class XmlPlaceholders implements DifferenceEvaluator {
  private static final Pattern REGEX =
      Pattern.compile("xmlunit\\.matchesRegex\\s*+\\((.*)\\)", Pattern.DOTALL);

  private final DifferenceEvaluator placeholders;
  private final Limits limits;

  /** Compiled regexes, keyed by the expected text that holds them. */
  private final Map<String, Optional<BoundedRegex>> regexes = new ConcurrentHashMap<>();

  private XmlPlaceholders(DifferenceEvaluator placeholders, Limits limits) {
    this.placeholders = placeholders;
    this.limits = limits;
  }

  static DifferenceEvaluator compile(DefinitionNode node, Limits limits) {
    String opening = node.get("placeholderOpeningDelimiterRegex").textOrNull();
    String closing = node.get("placeholderClosingDelimiterRegex").textOrNull();
    try {
      return new XmlPlaceholders(new PlaceholderDifferenceEvaluator(opening, closing), limits);
    } catch (IllegalArgumentException e) {
      throw node.problem("a placeholder delimiter is not a regular expression");
    }
  }

  @Override
  public ComparisonResult evaluate(Comparison comparison, ComparisonResult outcome) {
    if (outcome != ComparisonResult.EQUAL
        && comparison.getControlDetails().getValue() instanceof String expected
        && comparison.getTestDetails().getValue() instanceof String actual
        && expected.contains("matchesRegex")) {
      regexes.computeIfAbsent(expected, this::regex).ifPresent(regex -> regex.isFoundIn(actual));
    }
    return placeholders.evaluate(comparison, outcome);
  }

  /** XMLUnit takes a comma for the end of the argument. */
  private Optional<BoundedRegex> regex(String expected) {
    Matcher found = REGEX.matcher(expected);
    try {
      return found.find()
          ? Optional.of(new BoundedRegex(found.group(1).split(",", 2)[0].trim(), 0, limits))
          : Optional.empty();
    } catch (IllegalArgumentException malformed) {
      return Optional.empty();
    }
  }
}
