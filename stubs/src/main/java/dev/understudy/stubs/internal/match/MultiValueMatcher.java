package dev.understudy.stubs.internal.match;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;
import java.util.List;

/**
 * Matches a repeatable header, parameter or cookie: each operand must match one of the values.
 *
 * @param count how many values there must be, or -1 for any number
 * @param testsAbsence whether the operands are asked about a missing value, which otherwise never
 *     matches
 */
record MultiValueMatcher(
    List<ValueMatcher> operands, int count, boolean testsAbsence, Limits limits) {
  /** Compiles an operator, {@code hasExactly} or {@code includes}. */
  static MultiValueMatcher compile(DefinitionNode node, Limits limits) {
    boolean exactly = node.has("hasExactly");
    if (!exactly && !node.has("includes")) {
      return of(OperatorCompiler.compile(node, limits), true, limits);
    }
    List<ValueMatcher> operands =
        node.get(exactly ? "hasExactly" : "includes").items().stream()
            .map(item -> OperatorCompiler.compile(item, limits))
            .toList();
    return new MultiValueMatcher(operands, exactly ? operands.size() : -1, false, limits);
  }

  static MultiValueMatcher of(ValueMatcher operand, boolean testsAbsence, Limits limits) {
    return new MultiValueMatcher(List.of(operand), -1, testsAbsence, limits);
  }

  boolean matches(List<String> values) {
    if ((values.isEmpty() && !testsAbsence) || (count >= 0 && count != values.size())) {
      return false;
    }
    for (ValueMatcher operand : operands) {
      boolean found = values.isEmpty() && operand.matches(MatchInput.of(null, limits));
      for (int i = 0; !found && i < values.size(); i++) {
        found = operand.matches(MatchInput.of(values.get(i), limits));
      }
      if (!found) {
        return false;
      }
    }
    return true;
  }

  double distance(List<String> values) {
    if (values.isEmpty()) {
      return matches(values) ? 0 : 1;
    }
    double mean =
        operands.stream()
            .mapToDouble(
                operand ->
                    values.stream()
                        .mapToDouble(value -> operand.distance(MatchInput.of(value, limits)))
                        .min()
                        .orElse(1))
            .average()
            .orElse(0);
    return count < 0 ? mean : (mean + (count == values.size() ? 0 : 1)) / 2;
  }
}
