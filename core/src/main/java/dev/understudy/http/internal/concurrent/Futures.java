package dev.understudy.http.internal.concurrent;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.understudy.http.Handler;
import dev.understudy.http.HttpException;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;

/** Small helpers for futures. */
public final class Futures {
  private Futures() {}

  /** The failure itself, without the wrappers that futures put around it. */
  public static Throwable unwrap(Throwable failure) {
    Throwable cause = failure.getCause();
    boolean wrapper =
        failure instanceof CompletionException || failure instanceof ExecutionException;
    return wrapper && cause != null ? unwrap(cause) : failure;
  }

  /** A failure's message, or its kind if it has none. */
  public static String describe(Throwable failure) {
    Throwable cause = unwrap(failure);
    String message = cause.getMessage();
    return message == null ? cause.getClass().getSimpleName() : message;
  }

  /** Calls a handler, and turns what it throws into a failed stage. */
  public static CompletionStage<Response> call(Handler handler, Request request) {
    try {
      return requireNonNull(
          handler.handle(request), "The handler returned null instead of a stage");
    } catch (RuntimeException | AssertionError | LinkageError | StackOverflowError e) {
      return failedFuture(e);
    }
  }

  /** Cancels a stage that nobody waits for, if it can be cancelled. */
  public static void cancel(CompletionStage<?> stage) {
    try {
      stage.toCompletableFuture().cancel(true);
    } catch (UnsupportedOperationException notCancellable) {
      // The work is then stopped only through the request's cancellation.
    }
  }

  /** Waits for a result, and throws the failure itself. An interrupt cancels the work. */
  public static <T> T await(CompletableFuture<T> future) {
    try {
      return future.get();
    } catch (InterruptedException e) {
      future.cancel(true);
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted while waiting");
    } catch (ExecutionException e) {
      throw unchecked(e);
    }
  }

  /** The failure as something that can be thrown anywhere. */
  public static RuntimeException unchecked(Throwable failure) {
    Throwable cause = unwrap(failure);
    if (cause instanceof Error error) {
      throw error;
    }
    return cause instanceof RuntimeException unchecked
        ? unchecked
        : cause instanceof IOException io
            ? new UncheckedIOException(describe(io), io)
            : new HttpException(describe(cause), cause);
  }
}
