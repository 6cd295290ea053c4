package dev.understudy.stubs.internal.outcome;

import dev.understudy.http.Attribute;

/** What became of a call. The public {@code Outcome} wraps this, and documents the kinds. */
public record CallOutcome(String kind, String detail) {
  /** On a response whose outcome does not follow from its stub, such as a miss or an error. */
  public static final Attribute<CallOutcome> KEY = Attribute.named("call outcome");

  /** A call that has no answer yet. */
  public static final CallOutcome PENDING = new CallOutcome("pending", "");

  public static CallOutcome stubbed(String detail) {
    return new CallOutcome("stubbed", detail);
  }

  public static CallOutcome forwarded(String detail) {
    return new CallOutcome("forwarded", detail);
  }

  public static CallOutcome recorded(String detail) {
    return new CallOutcome("recorded", detail);
  }

  public static CallOutcome missed(String detail) {
    return new CallOutcome("missed", detail);
  }

  public static CallOutcome failed(String detail) {
    return new CallOutcome("failed", detail);
  }

  public boolean isFailure() {
    return kind.equals("failed");
  }

  @Override
  public String toString() {
    return detail.isEmpty() ? kind : kind + " (" + detail + ")";
  }
}
