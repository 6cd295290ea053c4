package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.failureOf;
import static dev.understudy.client.Outcomes.oneShot;
import static dev.understudy.client.Outcomes.textOf;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.ConnectFailedException;
import dev.understudy.http.Response;
import dev.understudy.testing.Feed;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RetryTest {
  private final ManualTime time = new ManualTime();
  private final Retry.Builder retry = Retry.builder().scheduler(time).jitter(0);
  private final AtomicInteger attempts = new AtomicInteger();

  private Call answering(Response... responses) {
    return Client.of(
            request ->
                completedFuture(
                    responses[Math.min(attempts.getAndIncrement(), responses.length - 1)]))
        .url("/")
        .filter(retry.build());
  }

  private Duration passWait() throws InterruptedException {
    Duration wait = time.nextDelay();
    time.advance(wait);
    return wait;
  }

  @Test
  void waitsDoubleUpToTheLongestAndTheLastAnswerStands() throws Exception {
    retry.maxAttempts(5).backoff(Duration.ofSeconds(1), Duration.ofSeconds(5));
    CompletableFuture<Response> call = answering(Response.of(503)).get();
    assertThat(List.of(passWait(), passWait(), passWait(), passWait()))
        .extracting(Duration::toSeconds)
        .containsExactly(1L, 2L, 4L, 5L);
    assertThat(await(call).status()).isEqualTo(503);
    assertThat(attempts).hasValue(5);
  }

  @Test
  void aPostIsRepeatedIfItsConnectionWasNeverMadeInTime() throws Exception {
    try (RawOrigin silent = new RawOrigin();
        Client client = Client.builder().connectTimeout(Duration.ofMillis(100)).build()) {
      CompletableFuture<Response> call =
          client
              .url("https://127.0.0.1:" + silent.port())
              .filter(retry.maxAttempts(2).build())
              .post(Body.text("x"));
      assertThat(passWait()).isPositive();
      assertThatThrownBy(() -> await(call)).rootCause().hasMessageContaining("connect timeout");
    }
  }

  @Test
  void jitterSpreadsTheWaits() throws Exception {
    retry.maxAttempts(31).backoff(Duration.ofSeconds(2), Duration.ofSeconds(2)).jitter(0.5);
    answering(Response.of(502)).get();
    Set<Duration> waits = new HashSet<>();
    for (int i = 0; i < 30; i++) {
      waits.add(passWait());
    }
    assertThat(waits)
        .hasSizeGreaterThan(1)
        .allSatisfy(
            wait -> assertThat(wait).isBetween(Duration.ofSeconds(1), Duration.ofSeconds(2)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "7|7000",
        "Tue, 01 Jan 2030 00:00:09 GMT|9000",
        "Mon, 01 Jan 1990 00:00:00 GMT|200",
        "soon|200",
        "-5|200"
      })
  void retryAfterIsObeyed(String value, long millis) throws Exception {
    CompletableFuture<Response> call =
        answering(
                Response.of(429)
                    .withHeader("Retry-After", value)
                    .withHeader("Date", "Tue, 01 Jan 2030 00:00:00 GMT"),
                Response.of(200))
            .get();
    assertThat(passWait()).hasMillis(millis);
    assertThat(await(call).status()).isEqualTo(200);
  }

  @ParameterizedTest
  @ValueSource(strings = {"61", "99999999999999999999999"})
  void anAnswerThatAsksForTooLongAWaitStands(String seconds) {
    assertThat(await(answering(Response.of(503).withHeader("Retry-After", seconds)).get()).status())
        .isEqualTo(503);
  }

  @Test
  void onlyWhatIsSafeToRepeatIsRepeated() throws Exception {
    retry.maxAttempts(2);
    await(answering(Response.of(503)).post(Body.text("x")));
    await(answering(Response.of(503)).put(oneShot("x")));
    await(answering(Response.of(500)).get());
    assertThat(attempts).hasValue(3);
    answering(Response.of(503)).header("Idempotency-Key", "1").post(Body.text("x"));
    passWait();
    retry.anyMethod(true).when(response -> response.status() == 500);
    answering(Response.of(500)).post(Body.text("x"));
    passWait();
    assertThat(attempts).hasValue(7);
  }

  @Test
  void cancellingEndsTheWaitAndADroppedStreamIsClosed() {
    Feed feed = new Feed();
    CompletableFuture<Response> call = answering(Response.of(503, Body.stream(feed))).stream();
    feed.awaitCancel();
    assertThat(time.waiting()).isOne();
    call.cancel(true);
    assertThat(time.waiting()).isZero();
  }

  @Test
  void aPostIsRepeatedAfterARefusedConnectionUnlessItWasAnsweredBefore() throws Exception {
    String nobody = "http://127.0.0.1:" + RawSocket.freePort();
    try (Jetty jetty =
            Jetty.start(
                e -> {
                  attempts.incrementAndGet();
                  e.status(303).add("Location", nobody).send(e.body());
                });
        Client client = Client.builder().filter(retry.maxAttempts(2).build()).build()) {
      CompletableFuture<Response> refused = client.url(nobody).post(Body.text("x"));
      passWait();
      assertThat(failureOf(refused)).isInstanceOf(ConnectFailedException.class);
      assertThat(failureOf(client.url(jetty.url()).post(Body.text("x"))))
          .isInstanceOf(ConnectFailedException.class);
      assertThat(attempts).hasValue(1);
    }
  }

  @Test
  void aBufferedBodyThatIsCutShortIsFetchedAgain() throws Exception {
    try (RawOrigin origin = new RawOrigin();
        Client client =
            Client.builder()
                .filter(Retry.builder().backoff(Duration.ZERO, Duration.ZERO).build())
                .build()) {
      CompletableFuture<Response> call = client.url(origin.url()).get();
      for (String body : List.of("ha", "half")) {
        try (RawSocket socket = origin.accept()) {
          socket.readHead();
          socket.send("HTTP/1.1 200 OK\r\nContent-Length: 4\r\n\r\n" + body);
        }
      }
      assertThat(textOf(call)).isEqualTo("half");
    }
  }

  @Test
  void maxRetryAfterIsTheLongestWaitThatIsObeyed() throws Exception {
    retry.maxRetryAfter(Duration.ofMinutes(5));
    CompletableFuture<Response> call =
        answering(
                Response.of(503).withHeader("Retry-After", "300"),
                Response.of(429).withHeader("Retry-After", "301"))
            .get();
    assertThat(passWait()).hasMinutes(5);
    assertThat(await(call).status()).isEqualTo(429);
    assertThat(attempts).hasValue(2);
  }
}
