package dev.understudy.stubs;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Attribute;
import org.jspecify.annotations.Nullable;

/** What became of a call. Every answer of {@link Stubs} carries one under {@link #KEY}. */
public final class Outcome {
  /** The response attribute. A fallback may set it; if it does not, its answer is forwarded. */
  public static final Attribute<Outcome> KEY = Attribute.named("outcome");

  private final String kind;
  private final String detail;

  private Outcome(String kind, String detail) {
    this.kind = kind;
    this.detail = requireNonNull(detail, "detail");
  }

  /** A stub answered; the detail names it. */
  public static Outcome stubbed(String detail) {
    return new Outcome("stubbed", detail);
  }

  /** Another service answered; the detail names the stub that sent the call there, if any. */
  public static Outcome forwarded(String detail) {
    return new Outcome("forwarded", detail);
  }

  /** Another service answered, and the exchange is saved; the detail names the file, once known. */
  public static Outcome recorded(String detail) {
    return new Outcome("recorded", detail);
  }

  /** Nothing was there to answer; the detail names the nearest stub, if any. */
  public static Outcome missed(String detail) {
    return new Outcome("missed", detail);
  }

  /** No whole answer could be given; the detail is the cause. */
  public static Outcome failed(String detail) {
    return new Outcome("failed", detail);
  }

  /**
   * {@code stubbed}, {@code forwarded}, {@code recorded}, {@code missed} or {@code failed}; for an
   * exchange that has no answer yet, {@code pending}. Later releases may add more.
   */
  public String kind() {
    return kind;
  }

  /** More about it for people to read, or empty text. */
  public String detail() {
    return detail;
  }

  static Outcome pending() {
    return new Outcome("pending", "");
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Outcome that && kind.equals(that.kind) && detail.equals(that.detail);
  }

  @Override
  public int hashCode() {
    return 31 * kind.hashCode() + detail.hashCode();
  }

  @Override
  public String toString() {
    return detail.isEmpty() ? kind : kind + " (" + detail + ")";
  }
}
