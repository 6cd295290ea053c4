package dev.understudy.stubs;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Attribute;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import org.jspecify.annotations.Nullable;

/** What became of a call. Every answer of {@link Stubs} carries one under {@link #KEY}. */
public final class Outcome {
  /** The response attribute. A fallback may set it; if it does not, its answer is forwarded. */
  public static final Attribute<Outcome> KEY = Attribute.named("outcome");

  final CallOutcome value;

  Outcome(CallOutcome value) {
    requireNonNull(value.detail(), "detail");
    this.value = value;
  }

  /** A stub answered; the detail names it. */
  public static Outcome stubbed(String detail) {
    return new Outcome(CallOutcome.stubbed(detail));
  }

  /** Another service answered; the detail names the stub that sent the call there, if any. */
  public static Outcome forwarded(String detail) {
    return new Outcome(CallOutcome.forwarded(detail));
  }

  /** Another service answered, and the exchange is saved; the detail names the file, once known. */
  public static Outcome recorded(String detail) {
    return new Outcome(CallOutcome.recorded(detail));
  }

  /** Nothing was there to answer; the detail names the nearest stub, if any. */
  public static Outcome missed(String detail) {
    return new Outcome(CallOutcome.missed(detail));
  }

  /** No whole answer could be given; the detail is the cause. */
  public static Outcome failed(String detail) {
    return new Outcome(CallOutcome.failed(detail));
  }

  /**
   * {@code stubbed}, {@code forwarded}, {@code recorded}, {@code missed} or {@code failed}; for an
   * exchange that has no answer yet, {@code pending}. Later releases may add more.
   */
  public String kind() {
    return value.kind();
  }

  /** More about it for people to read, or empty text. */
  public String detail() {
    return value.detail();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Outcome that && value.equals(that.value);
  }

  @Override
  public int hashCode() {
    return 31 * kind().hashCode() + detail().hashCode();
  }

  @Override
  public String toString() {
    return value.toString();
  }
}
