package dev.understudy.stubs.internal.template;

import org.jspecify.annotations.Nullable;

/** A template is malformed, or one of its helpers failed. */
public final class TemplateException extends RuntimeException {
  private static final long serialVersionUID = 1;

  TemplateException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
