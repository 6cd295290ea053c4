package dev.understudy.http;

import org.jspecify.annotations.Nullable;

/** A body is malformed, or does not fit the type that it was read as. */
public final class BodyFormatException extends HttpException {
  private static final long serialVersionUID = 1;

  /** Creates one whose message says what does not fit, and where. */
  public BodyFormatException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
