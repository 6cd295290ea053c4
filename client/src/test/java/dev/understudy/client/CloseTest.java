package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.failureOf;
import static dev.understudy.client.Outcomes.textOf;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Response;
import dev.understudy.testing.Feed;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class CloseTest {
  /** Closes on another thread, and returns once the client refuses calls. */
  private static CompletableFuture<Void> startClosing(Client client) {
    CompletableFuture<Void> closed =
        CompletableFuture.runAsync(client::close, task -> new Thread(task).start());
    Call probe =
        client
            .url("http://127.0.0.1/")
            .filter((request, next) -> completedFuture(Response.of(204)));
    while (!probe.get().isCompletedExceptionally()) {
      Thread.onSpinWait();
    }
    return closed;
  }

  private static List<String> ourThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .map(Thread::getName)
        .filter(name -> name.startsWith("understudy-client-io"))
        .toList();
  }

  @Test
  void anUnusedClientHasNoThreadAndAClosedOneHasNoneLeft() throws Exception {
    try (Jetty jetty = Jetty.start(Jetty::echo)) {
      Client client = Client.create();
      assertThat(ourThreads()).isEmpty();
      await(client.url(jetty.url()).get());
      assertThat(ourThreads()).isNotEmpty();
      client.close();
      client.close();
      assertThat(ourThreads()).isEmpty();
      Feed body = new Feed();
      assertThat(failureOf(client.url(jetty.url()).post(Body.stream(body))))
          .hasMessage("The client is closed");
      body.awaitCancel();
    }
  }

  @Test
  void aCallInFlightFinishesItsRetriesAndRedirects() throws Exception {
    try (RawOrigin origin = new RawOrigin()) {
      Client client =
          Client.builder()
              .closeTimeout(Duration.ofMinutes(10))
              .filter(Retry.builder().backoff(Duration.ZERO, Duration.ZERO).build())
              .build();
      CompletableFuture<Response> call = client.url(origin.url()).get();
      RawSocket socket = origin.accept();
      socket.readHead();
      CompletableFuture<Void> closed = startClosing(client);
      socket.send("HTTP/1.1 503 Busy\r\nContent-Length: 0\r\n\r\n").readHead();
      socket.send("HTTP/1.1 302 Found\r\nLocation: /b\r\nContent-Length: 0\r\n\r\n").readHead();
      socket.send("HTTP/1.1 200 OK\r\nContent-Length: 4\r\n\r\ndone");
      await(closed);
      assertThat(call.getNow(null).body().text()).isEqualTo("done");
    }
  }

  @Test
  void aStreamThatIsBeingReadIsWaitedFor() throws Exception {
    Feed feed = new Feed();
    Client client =
        Client.builder()
            .closeTimeout(Duration.ofMinutes(10))
            .build(request -> completedFuture(Response.ok(Body.stream(feed))));
    CompletableFuture<Response> read = await(client.url("/").stream()).buffer();
    CompletableFuture<Void> closed = startClosing(client);
    feed.send("late").end();
    await(closed);
    assertThat(textOf(read)).isEqualTo("late");
  }

  @Test
  void whatOutlastsTheBoundFailsWhereverItWaits() throws Exception {
    try (RawOrigin origin = new RawOrigin()) {
      ManualTime time = new ManualTime();
      Client client =
          Client.builder().baseUrl(origin.url()).closeTimeout(Duration.ofMillis(20)).build();
      CompletableFuture<Response> stream = client.url("/").stream();
      origin.accept().readHead();
      CompletableFuture<Response> backingOff =
          client
              .url("http://127.0.0.1:" + RawSocket.freePort())
              .filter(Retry.builder().scheduler(time).build())
              .get();
      time.nextDelay();
      List<CompletableFuture<Response>> calls =
          List.of(
              stream,
              backingOff,
              client.url("/").filter((request, next) -> new CompletableFuture<>()).get(),
              client.url("/").auth(Auth.bearer(CompletableFuture::new)).get());
      client.close();
      assertThat(calls)
          .allSatisfy(
              call -> {
                assertThat(call).isDone();
                assertThat(failureOf(call))
                    .isInstanceOf(ConnectionLostException.class)
                    .hasMessageContaining("client was closed");
              });
      assertThat(time.waiting()).isZero();
    }
  }

  @Test
  void anEndlessStreamFailsAtTheBound() {
    Feed feed = new Feed();
    Client client =
        Client.builder()
            .closeTimeout(Duration.ZERO)
            .build(request -> completedFuture(Response.ok(Body.stream(feed))));
    CompletableFuture<Response> read = await(client.url("/").stream()).buffer();
    client.close();
    assertThat(failureOf(read)).hasMessageContaining("client was closed");
    feed.awaitCancel();
  }

  @Test
  void aCallbackMayCloseItsOwnClient() throws Exception {
    try (RawOrigin origin = new RawOrigin()) {
      Client client = Client.create();
      CompletableFuture<Void> closing = client.url(origin.url()).get().thenRun(client::close);
      RawSocket socket = origin.accept();
      socket.readHead();
      socket.send("HTTP/1.1 204 No Content\r\n\r\n");
      await(closing);
      assertThat(socket.readToEnd()).isEmpty();
      client.close();
    }
  }
}
