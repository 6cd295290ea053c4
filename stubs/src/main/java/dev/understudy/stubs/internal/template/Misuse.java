package dev.understudy.stubs.internal.template;

/**
 * A helper cannot work with what it was given. As in WireMock, the message takes the place of its
 * value.
 */
final class Misuse extends RuntimeException {
  private static final long serialVersionUID = 1;

  Misuse(String message) {
    super(message, null, false, false);
  }
}
