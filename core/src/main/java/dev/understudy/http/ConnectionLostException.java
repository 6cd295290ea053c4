package dev.understudy.http;

import org.jspecify.annotations.Nullable;

/** The peer went away, or stopped speaking HTTP, before a message was whole. */
public final class ConnectionLostException extends HttpException {
  private static final long serialVersionUID = 1;

  /** Creates one whose message names the peer and how far the message had come. */
  public ConnectionLostException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
