package dev.understudy.stubs.internal.drift;

/** A stub cannot be checked. The message says why. */
final class UncheckableStubException extends Exception {
  private static final long serialVersionUID = 1L;

  UncheckableStubException(String reason) {
    super(reason);
  }
}
