package dev.understudy.stubs;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class ExchangeTest {

  @Test
  void anExchangeSpansItsCallAndThenStopsCounting() {
    CompletableFuture<Response> answer = new CompletableFuture<>();
    try (Stubs stubs = Stubs.builder().fallback(request -> answer).build()) {
      Instant before = Instant.ofEpochMilli(System.currentTimeMillis());
      CompletableFuture<Response> call = stubs.handle(Request.get("/")).toCompletableFuture();
      Instant after = Instant.now();
      long start = System.nanoTime();
      Exchange running = stubs.exchanges().get(0);
      Duration waited = Duration.ofNanos(System.nanoTime() - start);
      answer.complete(Response.of(204));
      call.join();

      Exchange finished = stubs.await(Match.any(), Duration.ofSeconds(20));
      assertThat(running.startedAt()).isBetween(before, after);
      assertThat(finished.isFinished()).isTrue();
      Duration took = finished.duration();
      assertThat(took).isGreaterThanOrEqualTo(waited);
      assertThat(finished.duration()).isEqualTo(took);
    }
  }

  @Test
  void aFallbacksOutcomeIsKeptInTheJournal() {
    Handler fallback =
        request ->
            completedFuture(
                Response.of(204)
                    .withAttribute(
                        Outcome.KEY,
                        request.method().equals("GET")
                            ? Outcome.recorded("a.json")
                            : Outcome.missed("near b")));
    try (Stubs stubs = Stubs.builder().fallback(fallback).build()) {
      stubs.handle(Request.get("/")).toCompletableFuture().join();
      stubs.handle(Request.post("/", Body.empty())).toCompletableFuture().join();
      assertThat(stubs.exchanges())
          .extracting(exchange -> exchange.outcome().toString())
          .containsExactlyInAnyOrder("recorded (a.json)", "missed (near b)");
    }
  }
}
