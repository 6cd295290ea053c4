package dev.understudy.http.internal.coding;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A body cannot be decoded or parsed, so it cannot be checked for secrets. */
public final class UnreadableBodyException extends IOException {
  private static final long serialVersionUID = 1L;

  public UnreadableBodyException(@Nullable String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
