package dev.understudy.stubs.internal.spi;

import dev.understudy.http.HttpException;
import org.jspecify.annotations.Nullable;

/** The shared store cannot be reached, or did not confirm in time. */
public final class StoreUnavailableException extends HttpException {
  private static final long serialVersionUID = 1;

  public StoreUnavailableException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
