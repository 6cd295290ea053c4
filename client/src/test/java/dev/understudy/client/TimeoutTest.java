package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.failureOf;
import static dev.understudy.client.Outcomes.textOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.CallTimeoutException;
import dev.understudy.http.Response;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TimeoutTest {
  private static final String HALF = "HTTP/1.1 200 OK\r\nContent-Length: 4\r\n\r\nha";
  private static final Duration SECOND = Duration.ofSeconds(1);

  private final ManualTime time = new ManualTime();
  private RawOrigin origin;
  private Client client;

  @BeforeEach
  void start() throws IOException {
    origin = new RawOrigin();
    client =
        Client.builder()
            .baseUrl(origin.url())
            .timeout(Duration.ofSeconds(30))
            .scheduler(time)
            .build();
  }

  @AfterEach
  void stop() throws IOException {
    origin.close();
    client.close();
  }

  private RawSocket answer(String text) throws IOException {
    RawSocket socket = origin.accept();
    socket.readMessage();
    return socket.send(text);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", HALF})
  void theRequestTimeoutCoversTheHeadAndTheBody(String sent) throws Exception {
    CompletableFuture<Response> call = client.url("/slow").get();
    RawSocket socket = answer(sent);
    time.advance(Duration.ofSeconds(29));
    assertThat(call).isNotDone();
    time.advance(SECOND);
    assertThat(failureOf(call))
        .isInstanceOf(CallTimeoutException.class)
        .hasMessageContainingAll("/slow", "request timeout of 30 s");
    assertThat(socket.readToEnd()).isEmpty();
  }

  @Test
  void eachCallEndsAtItsOwnTimeoutOrHasNone() throws Exception {
    CompletableFuture<Response> endless = client.url("/").timeout(Duration.ZERO).get();
    RawSocket socket = answer(HALF);
    CompletableFuture<Response> forever =
        client.url("/").timeout(ChronoUnit.FOREVER.getDuration()).get();
    CompletableFuture<Response> usual = client.url("/").get();
    CompletableFuture<Response> hasty = client.url("/").timeout(SECOND).get();
    time.advance(SECOND);
    assertThat(failureOf(hasty)).hasMessageContaining("1 s");
    assertThat(usual).isNotDone();
    time.advance(Duration.ofDays(1));
    assertThat(failureOf(usual)).hasMessageContaining("30 s");
    assertThat(forever.cancel(true)).isTrue();
    socket.send("lf");
    assertThat(textOf(endless)).isEqualTo("half");
    assertThatThrownBy(() -> client.url("/").timeout(SECOND.negated()))
        .hasMessageContaining("negative");
  }

  @Test
  void callsShareOneTimer() throws Exception {
    try (Jetty jetty = Jetty.start(Jetty::echo)) {
      for (int i = 0; i < 20; i++) {
        await(client.url(jetty.url()).get());
        time.advance(SECOND);
      }
    }
    assertThat(time.delaysNotTaken()).isEqualTo(1);
  }

  @Test
  void aStreamHasNoRequestTimeoutUnlessItsCallSetsOne() throws Exception {
    CompletableFuture<Response> free = client.url("/").stream();
    RawSocket socket = answer(HALF);
    CompletableFuture<Response> bounded = client.url("/").timeout(Duration.ofHours(1)).stream();
    RawSocket other = answer(HALF);
    CompletableFuture<Response> cut = await(bounded).buffer();
    time.advance(Duration.ofDays(1));
    socket.send("lf");
    assertThat(textOf(free)).isEqualTo("half");
    assertThat(failureOf(cut)).isInstanceOf(CallTimeoutException.class);
    assertThat(other.readToEnd()).isEmpty();
  }

  @Test
  void aSilentStreamEndsAtTheIdleTimeout() throws Exception {
    CompletableFuture<Response> call =
        client.url("/").idleTimeout(Duration.ofMillis(100)).stream().thenCompose(Response::buffer);
    answer(HALF);
    assertThat(failureOf(call))
        .isInstanceOf(CallTimeoutException.class)
        .hasMessageContaining("idle timeout of 100 ms");
  }

  @Test
  void aHandshakeThatStallsEndsAtTheConnectTimeout() {
    assertThat(
            failureOf(
                client
                    .url("https://127.0.0.1:" + origin.port())
                    .connectTimeout(Duration.ofMillis(100))
                    .get()))
        .isInstanceOf(CallTimeoutException.class)
        .hasMessageContaining("connect timeout of 100 ms");
  }

  @Test
  void oneTimeoutSpansRedirects() throws Exception {
    CompletableFuture<Response> call = client.url("/").get();
    RawSocket socket = answer("");
    time.advance(Duration.ofSeconds(20));
    socket.send("HTTP/1.1 302 Found\r\nLocation: /next\r\nContent-Length: 0\r\n\r\n").readHead();
    time.advance(Duration.ofSeconds(10));
    assertThat(failureOf(call)).isInstanceOf(CallTimeoutException.class);
  }

  @Test
  void aDeadlineEndsACallAndOneThatHasPassedSendsNothing() throws Exception {
    Client local =
        Client.builder()
            .scheduler(time)
            .build(
                request -> {
                  assertThat(request.url().path()).isEqualTo("/sent");
                  return new CompletableFuture<>();
                });
    assertThat(failureOf(local.url("/unsent").deadline(Instant.EPOCH).get()))
        .isInstanceOf(CallTimeoutException.class);
    CompletableFuture<Response> call =
        local
            .url("/sent")
            .timeout(Duration.ofHours(2))
            .deadline(Instant.now().plusSeconds(3600))
            .get();
    time.advance(Duration.ofHours(1));
    assertThat(failureOf(call)).hasMessageContaining("its deadline");
    assertThat(time.waiting()).isZero();
  }

  @Test
  void oneDeadlineForAChainStopsWhicheverCallIsRunning() throws Exception {
    CompletableFuture<Response> chain =
        client.url("/first").get().thenCompose(first -> client.url("/second").get());
    RawSocket socket = answer("HTTP/1.1 204 No Content\r\n\r\n");
    assertThat(socket.readHead()).startsWith("GET /second");
    assertThat(failureOf(chain.orTimeout(1, TimeUnit.MILLISECONDS)))
        .isInstanceOf(TimeoutException.class);
    assertThat(socket.readToEnd()).isEmpty();
  }

  @Test
  void realTimeEndsCallsWithAndWithoutASocket() {
    try (Client real = Client.builder().timeout(Duration.ofMillis(50)).build()) {
      assertThat(failureOf(real.url(origin.url()).get())).isInstanceOf(CallTimeoutException.class);
      assertThat(failureOf(real.url(origin.url()).get())).isInstanceOf(CallTimeoutException.class);
    }
    CompletableFuture<Response> never = new CompletableFuture<>();
    assertThat(failureOf(Client.of(request -> never).url("/").timeout(Duration.ofMillis(50)).get()))
        .isInstanceOf(CallTimeoutException.class);
    assertThat(failureOf(never)).isInstanceOf(CancellationException.class);
  }
}
