package dev.understudy.stubs.internal.admin;

/** A refused admin request. The codes are those that WireMock's clients know. */
final class AdminException extends RuntimeException {
  static final int INVALID_INPUT = 10;
  static final int NOT_RECORDING = 30;
  static final int NOT_PERMITTED = 50;
  private static final long serialVersionUID = 1;

  final int status;
  final int code;

  AdminException(int status, int code, String title) {
    super(title, null, false, false);
    this.status = status;
    this.code = code;
  }

  static AdminException notFound(String title) {
    return new AdminException(404, 404, title);
  }
}
