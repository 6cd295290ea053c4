package dev.understudy.transport.websocket;

import dev.understudy.transport.StreamMessage;

/** A peer sent what the protocol or a limit forbids. */
public final class WebSocketViolation extends Exception {
  private static final long serialVersionUID = 1;

  private final int code;

  WebSocketViolation(int code, String cause) {
    super(cause);
    this.code = code;
  }

  /** The close message that tells the peer so. */
  public StreamMessage toClose() {
    return StreamMessage.close(code, String.valueOf(getMessage()));
  }
}
