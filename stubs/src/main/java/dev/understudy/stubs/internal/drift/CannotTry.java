package dev.understudy.stubs.internal.drift;

/** A stub cannot be checked. The message says why. */
final class CannotTry extends Exception {
  private static final long serialVersionUID = 1L;

  CannotTry(String reason) {
    super(reason);
  }
}
