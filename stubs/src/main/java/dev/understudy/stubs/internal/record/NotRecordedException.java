package dev.understudy.stubs.internal.record;

import java.io.IOException;

/** An exchange is not fit to be a stub. The message says why, in words that can follow a colon. */
final class NotRecordedException extends IOException {
  private static final long serialVersionUID = 1L;

  NotRecordedException(String reason) {
    super(reason);
  }
}
