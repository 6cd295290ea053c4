package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.failureOf;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.CallTimeoutException;
import dev.understudy.http.ConnectFailedException;
import dev.understudy.http.Response;
import dev.understudy.testing.Logs;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class CircuitBreakerTest {
  private static final Duration RESET = Duration.ofSeconds(30);
  private final ManualTime time = new ManualTime();
  private final List<String> events = new CopyOnWriteArrayList<>();
  private final Deque<CompletableFuture<Response>> arrived = new ArrayDeque<>();
  private final CircuitBreaker breaker =
      CircuitBreaker.builder()
          .maxFailures(2)
          .callTimeout(Duration.ofMinutes(5))
          .resetTimeout(RESET)
          .scheduler(time)
          .onOpen(() -> events.add("open"))
          .onHalfOpen(() -> events.add("half-open"))
          .onClose(() -> events.add("close"))
          .build();
  private final Call call =
      Client.builder()
          .filter(breaker)
          .build(
              request -> {
                arrived.add(new CompletableFuture<>());
                return arrived.getLast();
              })
          .url("/");

  private void answer(int... statuses) {
    for (int status : statuses) {
      CompletableFuture<Response> sent = call.get();
      arrived.removeLast().complete(Response.of(status));
      assertThat(await(sent).status()).isEqualTo(status);
    }
  }

  @Test
  void failuresInARowOpenItAndATrialClosesIt() {
    answer(500, 404, 503);
    assertThat(breaker.isClosed()).isTrue();
    answer(500);
    assertThat(breaker.isOpen()).isTrue();
    time.advance(Duration.ofSeconds(10));
    assertThat(failureOf(call.get()))
        .isInstanceOfSatisfying(
            CircuitOpenException.class, refusal -> assertThat(refusal.remaining()).hasSeconds(20));
    assertThat(arrived).isEmpty();
    time.advance(Duration.ofSeconds(20));
    answer(200, 500);
    assertThat(events).containsExactly("open", "half-open", "close");
    assertThat(time.waiting()).isZero();
  }

  @Test
  void oneTrialGoesAtATimeAndItsFailureOpensItAgain() {
    answer(500, 500);
    time.advance(RESET);
    CompletableFuture<Response> trial = call.get();
    assertThat(breaker.isHalfOpen()).isTrue();
    assertThat(failureOf(call.get())).hasMessageContaining("trial");
    trial.cancel(true);
    answer(500);
    assertThat(events).containsExactly("open", "half-open", "open");
    assertThat(failureOf(call.get())).hasMessageContaining("in 30 s");
  }

  @Test
  void aCallFromBeforeItOpenedDoesNotCloseIt() {
    call.get();
    answer(500, 500);
    time.advance(RESET);
    CompletableFuture<Response> trial = call.get();
    arrived.removeFirst().complete(Response.of(200));
    assertThat(breaker.isHalfOpen()).isTrue();
    trial.cancel(true);
  }

  @Test
  void slowCallsAreStoppedAndCountButCancelledOnesDoNot() {
    call.get().cancel(true);
    call.get().cancel(true);
    List<CompletableFuture<Response>> slow = List.of(call.get(), call.get());
    time.advance(Duration.ofMinutes(5));
    assertThat(slow)
        .allSatisfy(
            each ->
                assertThat(failureOf(each))
                    .isInstanceOf(CallTimeoutException.class)
                    .hasMessageContaining("call timeout of 300 s"));
    assertThat(arrived).hasSize(4).allMatch(CompletableFuture::isCancelled);
    assertThat(events).containsExactly("open");
  }

  @Test
  void connectionFailuresAndTheRequestTimeoutCount() throws Exception {
    try (RawOrigin silent = new RawOrigin();
        Client client = Client.builder().filter(breaker).build()) {
      assertThat(failureOf(client.url("http://127.0.0.1:" + RawSocket.freePort()).get()))
          .isInstanceOf(ConnectFailedException.class);
      assertThat(failureOf(client.url(silent.url()).timeout(Duration.ofMillis(200)).get()))
          .isInstanceOf(CallTimeoutException.class);
      assertThat(breaker.isOpen()).isTrue();
    }
  }

  @Test
  void aListenerThatFailsIsLoggedAndWhatCountsCanBeChosen() {
    CircuitBreaker own =
        CircuitBreaker.builder()
            .maxFailures(1)
            .failureWhen(response -> response.status() == 429)
            .onOpen(
                () -> {
                  throw new IllegalStateException("broken");
                })
            .build();
    try (Logs logs = Logs.capture(CircuitBreaker.class.getName())) {
      assertThat(
              await(
                      Client.of(request -> completedFuture(Response.of(429)))
                          .url("/")
                          .filter(own)
                          .get())
                  .status())
          .isEqualTo(429);
      assertThat(own.isOpen()).isTrue();
      assertThat(logs.drain()).singleElement().asString().contains("broken");
    }
  }
}
