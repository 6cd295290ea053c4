package dev.understudy.http;

import org.jspecify.annotations.Nullable;

/** No connection was made, so nothing was sent: an unknown host, a refusal, or a TLS failure. */
public final class ConnectFailedException extends HttpException {
  private static final long serialVersionUID = 1;

  /** Creates one whose message names the address and the cause. */
  public ConnectFailedException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
