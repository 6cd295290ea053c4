package dev.understudy.stubs.internal.outcome;

import dev.understudy.http.Attribute;
import dev.understudy.http.internal.protocol.HttpSyntax;
import java.util.Collection;
import java.util.stream.Collectors;

/** What became of a call. The public {@code Outcome} wraps this, and documents the kinds. */
public record CallOutcome(String kind, String detail) {
  /** On a response whose outcome does not follow from its stub, such as a miss or an error. */
  public static final Attribute<CallOutcome> KEY = Attribute.named("call outcome");

  /** A call that has no answer yet. */
  public static final CallOutcome PENDING = new CallOutcome("pending", "");

  private static final int MOST_NAMES = 8;
  private static final int LONGEST_NAME = 60;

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

  /** The outcome of an answer that was adapted to these values of the request. */
  public CallOutcome withNewValues(Collection<String> names) {
    String shown =
        names.stream()
            .limit(MOST_NAMES)
            .map(name -> name.length() > LONGEST_NAME ? name.substring(0, LONGEST_NAME) : name)
            .collect(Collectors.joining(", "));
    return new CallOutcome(
        kind,
        detail
            + "; new values: "
            + HttpSyntax.printable(shown)
            + (names.size() > MOST_NAMES ? ", ..." : ""));
  }

  public boolean isFailure() {
    return kind.equals("failed");
  }

  @Override
  public String toString() {
    return detail.isEmpty() ? kind : kind + " (" + detail + ")";
  }
}
