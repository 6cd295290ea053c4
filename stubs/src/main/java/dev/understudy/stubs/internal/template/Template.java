package dev.understudy.stubs.internal.template;

import dev.understudy.http.LimitExceededException;
import org.jspecify.annotations.Nullable;

/** A compiled template. Thread-safe. */
public interface Template {
  /**
   * Fills in the template. What comes from the request is never evaluated again.
   *
   * @throws TemplateException if the template is malformed or a helper fails
   * @throws LimitExceededException if it does too much work or gives too much text
   */
  String render(TemplateModel model);

  /** Whether it has no tags, and so always renders as its source. */
  default boolean isConstant() {
    return false;
  }

  /** Whether it might read the request's body. */
  boolean needsBody();

  /** Why it cannot be compiled, if so; {@link #render} then always throws. */
  default @Nullable String problem() {
    return null;
  }
}
