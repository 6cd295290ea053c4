package dev.understudy.contracts;

import dev.understudy.contracts.internal.check.StubAudit;
import java.util.List;

/** How a set of stubs stands against a contract. Immutable. */
public final class StubReport {
  private final StubAudit audit;

  StubReport(StubAudit audit) {
    this.audit = audit;
  }

  /** How stubs break the contract: one line each, with stub, place and rule. */
  public List<String> violations() {
    return audit.violations();
  }

  /** The stubs whose patterns could not be tied to an operation, and so were not checked. */
  public List<String> uncheckedStubs() {
    return audit.unchecked();
  }

  /** The operations that no stub answers, in the contract's order. */
  public List<String> operationsWithoutStub() {
    return audit.operationsWithoutStub();
  }
}
