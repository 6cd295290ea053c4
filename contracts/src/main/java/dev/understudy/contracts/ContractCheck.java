package dev.understudy.contracts;

import static java.util.Objects.requireNonNull;

import dev.understudy.contracts.internal.check.ContractFilter;
import dev.understudy.http.Filter;
import dev.understudy.stubs.Stubs;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Checks calls and answers against a {@link Contract}, and remembers what it found. Safe for any
 * thread.
 *
 * <p>Put {@link #filter()} before any handler. Given to {@link Stubs.Builder#filter}, it also
 * checks those stubs, shows on their dashboard, and is reset with them.
 */
public final class ContractCheck {
  private final ContractFilter filter;

  ContractCheck(ContractFilter filter) {
    this.filter = filter;
  }

  /** Does the checking. An answer's body is checked when it has passed, and is never held back. */
  public Filter filter() {
    return filter;
  }

  /** Adds a listener for each line of {@link #violations()}. It must not block. */
  public ContractCheck onViolation(Consumer<String> listener) {
    filter.onViolation(requireNonNull(listener, "listener"));
    return this;
  }

  /** How calls and answers broke the contract: the first 1,000 lines, with place and rule. */
  public List<String> violations() {
    return filter.violations();
  }

  /** How often each operation has been called, in the contract's order. */
  public Map<String, Long> calls() {
    return filter.calls();
  }

  /** Checks the stubs as they are now, without calling them. It may block to read their files. */
  public StubReport checkStubs() {
    return new StubReport(filter.audit());
  }

  /**
   * Checks that no stub, call or answer breaks the contract.
   *
   * @throws AssertionError that lists the violations
   */
  public void verify() {
    List<String> lines =
        Stream.concat(
                checkStubs().violations().stream().map(line -> "stub " + line),
                violations().stream().distinct().map(line -> "call " + line))
            .toList();
    if (!lines.isEmpty()) {
      throw new AssertionError("The contract was broken:\n  " + String.join("\n  ", lines));
    }
  }
}
