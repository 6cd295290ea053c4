package dev.understudy.stubs.internal.match;

import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;
import java.util.List;

/**
 * A compiled operator, such as {@code {"contains": "a"}}. Thread-safe. Its methods may throw {@link
 * LimitExceededException}.
 */
public interface ValueMatcher {
  /**
   * Compiles an operator with its options.
   *
   * @throws dev.understudy.stubs.internal.json.DefinitionException if it is not one
   */
  static ValueMatcher compile(DefinitionNode operator, Limits limits) {
    return OperatorCompiler.compile(operator, limits);
  }

  boolean matches(MatchInput value);

  /** What is true of every value that matches, the most telling first. */
  default List<Requirement<MatchInput>> requirements() {
    return List.of();
  }

  /** 0 for a match, else above 0 and at most 1. */
  default double distance(MatchInput value) {
    return matches(value) ? 0 : 1;
  }

  /** Says where a value that does not match goes wrong, without quoting it; or empty text. */
  default String hint(MatchInput value) {
    return "";
  }
}
