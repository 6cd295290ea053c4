package dev.understudy.http.internal.call;

import java.util.Arrays;

/** Marks the failure of a request that the server cannot have acted on, whatever its type. */
public final class UnsentRequests {
  private static final class Unsent extends Exception {
    private static final long serialVersionUID = 1;

    Unsent() {
      super("the server did not act on the request", null, false, false);
    }
  }

  private UnsentRequests() {}

  public static <T extends Throwable> T mark(T failure) {
    failure.addSuppressed(new Unsent());
    return failure;
  }

  public static boolean isMarked(Throwable failure) {
    return Arrays.stream(failure.getSuppressed()).anyMatch(Unsent.class::isInstance);
  }
}
