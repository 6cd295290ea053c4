package dev.understudy.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Futures;
import java.io.ByteArrayInputStream;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Waits, within a bound, for how a future ends. */
final class Outcomes {
  private Outcomes() {}

  static <T> T await(CompletionStage<T> stage) {
    try {
      return stage.toCompletableFuture().get(30, TimeUnit.SECONDS);
    } catch (InterruptedException | ExecutionException | TimeoutException e) {
      throw new AssertionError("The future did not succeed", e);
    }
  }

  static Throwable failureOf(CompletionStage<?> stage) {
    CompletableFuture<Optional<Throwable>> end = new CompletableFuture<>();
    stage.whenComplete((value, failure) -> end.complete(Optional.ofNullable(failure)));
    return Futures.unwrap(
        await(end).orElseThrow(() -> new AssertionError("The future did not fail")));
  }

  static String textOf(CompletionStage<Response> stage) {
    return await(stage).body().text();
  }

  static Body oneShot(String text) {
    return Body.stream(new ByteArrayInputStream(text.getBytes(UTF_8)));
  }
}
