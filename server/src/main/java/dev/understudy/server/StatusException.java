package dev.understudy.server;

/**
 * Ends a route with an error status. The message is sent to the caller as plain text, and is not
 * logged.
 */
public final class StatusException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int status;

  /**
   * Creates one.
   *
   * @throws IllegalArgumentException unless the status is from 400 to 599
   */
  public StatusException(int status, String message) {
    super(message);
    if (status < 400 || status > 599) {
      throw new IllegalArgumentException("An error status is from 400 to 599, unlike " + status);
    }
    this.status = status;
  }

  /** The status to answer with. */
  public int status() {
    return status;
  }
}
