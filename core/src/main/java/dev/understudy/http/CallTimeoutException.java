package dev.understudy.http;

/** A connection, an answer or the next piece of a body did not come in time. */
public final class CallTimeoutException extends HttpException {
  private static final long serialVersionUID = 1;

  /** Creates one whose message names the timeout that ran out. */
  public CallTimeoutException(String message) {
    super(message);
  }
}
