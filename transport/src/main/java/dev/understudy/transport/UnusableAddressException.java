package dev.understudy.transport;

import java.net.BindException;

/** No port at all can be bound on an address, which usually is not one of this machine's. */
public final class UnusableAddressException extends BindException {
  private static final long serialVersionUID = 1;

  public UnusableAddressException(Throwable cause) {
    super(cause.getMessage());
    initCause(cause);
  }
}
