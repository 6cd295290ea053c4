package dev.understudy.server;

import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.transport.server.ErrorResponses;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Chains on a handler's stage without losing its cancellation or its response. */
final class ResponseStages {
  /** Makes the answer from a handler's outcome, of which exactly one is set. */
  interface OutcomeMapper {
    Response apply(@Nullable Response response, @Nullable Throwable failure);
  }

  private ResponseStages() {}

  /** Cancelling the result cancels the stage, and a response that nobody will receive is closed. */
  static CompletionStage<Response> finish(CompletionStage<Response> stage, OutcomeMapper mapper) {
    CancellableFuture<Response> result = new CancellableFuture<>(reason -> Futures.cancel(stage));
    stage.whenComplete(
        (response, failure) -> {
          try {
            Response answer =
                response != null
                    ? mapper.apply(response, null)
                    : mapper.apply(
                        null,
                        failure == null
                            ? new IllegalStateException("The route answered with null")
                            : Futures.unwrap(failure));
            if (!result.succeed(answer)) {
              answer.close();
            }
          } catch (RuntimeException | Error e) {
            if (response != null) {
              response.close();
            }
            result.fail(e);
          }
        });
    return result;
  }

  /** The mapper that answers a {@link StatusException} and lets other failures pass. */
  static Response orRefusal(@Nullable Response response, @Nullable Throwable failure) {
    if (response != null) {
      return response;
    } else if (failure instanceof StatusException refusal) {
      return ErrorResponses.text(refusal.status(), Futures.describe(refusal));
    }
    throw new CompletionException(failure);
  }

  static CompletionStage<Response> map(
      CompletionStage<Response> stage, UnaryOperator<Response> change) {
    return finish(
        stage,
        (response, failure) -> {
          if (response == null) {
            throw new CompletionException(failure);
          }
          return change.apply(response);
        });
  }
}
