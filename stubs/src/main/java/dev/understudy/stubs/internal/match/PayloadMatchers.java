package dev.understudy.stubs.internal.match;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;

/** Compiles the operators for a whole payload, such as a message, which may be binary. */
public final class PayloadMatchers {
  private PayloadMatchers() {}

  /** Like {@link ValueMatcher#compile}, but also takes {@code binaryEqualTo}. */
  public static ValueMatcher compile(DefinitionNode operator, Limits limits) {
    return OperatorCompiler.compileForBody(operator, limits);
  }
}
