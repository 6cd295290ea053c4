package dev.understudy.stubs.internal.template;

/**
 * A helper cannot work with what it was given. As in WireMock, the message takes the place of its
 * value.
 */
final class HelperArgumentException extends RuntimeException {
  private static final long serialVersionUID = 1;

  HelperArgumentException(String message) {
    super(message, null, false, false);
  }
}
