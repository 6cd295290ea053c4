package dev.understudy.client;

import dev.understudy.http.HttpException;
import org.jspecify.annotations.Nullable;

/** Credentials could not be obtained, or the server's part of a handshake was wrong. */
public final class AuthenticationException extends HttpException {
  private static final long serialVersionUID = 1;

  /** Creates one whose message names the step that failed, and no secret. */
  public AuthenticationException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
