package dev.understudy.http;

import org.jspecify.annotations.Nullable;

/** A call or a body that failed. It is unchecked, since it mostly arrives through a future. */
public class HttpException extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** Creates one whose message names what went wrong. */
  public HttpException(String message) {
    super(message);
  }

  /** Creates one whose message names what went wrong, with the failure behind it. */
  public HttpException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
