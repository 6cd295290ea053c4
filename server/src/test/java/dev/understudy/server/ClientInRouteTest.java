package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Response;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import java.io.IOException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Routes that answer with what a client gets from a service. */
class ClientInRouteTest {
  private static final String CHUNKED = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n";

  private final Client client = Client.create();
  private RawOrigin service;
  private Server server;
  private RawSocket caller;

  @BeforeEach
  void start() throws IOException {
    service = new RawOrigin();
    server =
        Server.start(
            Router.builder()
                .get("/blocking", request -> client.url(service.url()).stream().join())
                .getAsync("/async", request -> client.url(service.url()).stream())
                .build());
    caller = RawSocket.connect(server.port());
  }

  @AfterEach
  void stop() throws IOException {
    caller.close();
    service.close();
    server.close();
    client.close();
  }

  /** Sends a request, and gives the connection on which the route then calls the service. */
  private RawSocket call(String method, String path) throws IOException {
    caller.send(method + " " + path + " HTTP/1.1\r\nHost: x\r\n\r\n");
    RawSocket upstream = service.accept();
    upstream.readHead();
    return upstream;
  }

  @ParameterizedTest
  @ValueSource(strings = {"/blocking", "/async"})
  void aStreamPassesAsItComesWithoutItsHopByHopHeaders(String path) throws IOException {
    RawSocket upstream = call("GET", path);
    upstream.send(CHUNKED + "Connection: close, X-Hop\r\nX-Hop: 1\r\nX-End: 2\r\n\r\n1\r\na\r\n");
    assertThat(caller.readHead()).contains("X-End: 2").doesNotContain("X-Hop", "close");
    caller.readUntil("a\r\n");
    upstream.send("1\r\nb\r\n0\r\nX-Sum: 3\r\n\r\n");
    assertThat(caller.readUntil("\r\n\r\n")).isEqualTo("1\r\nb\r\n0\r\nX-Sum: 3\r\n\r\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/blocking", "/async"})
  void aStreamThatIsCutReachesTheCallerCut(String path) throws IOException {
    RawSocket upstream = call("GET", path).send(CHUNKED + "\r\n1\r\na\r\n");
    caller.readUntil("\r\na\r\n");
    upstream.close();
    assertThat(caller.readToEnd()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"/blocking", "/async"})
  void aCallerWhoLeavesInMidStreamFreesTheServicesConnection(String path) throws IOException {
    RawSocket upstream = call("GET", path).send(CHUNKED + "\r\n1\r\na\r\n");
    caller.readUntil("\r\na\r\n");
    caller.close();
    assertThat(upstream.readToEnd()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"/blocking", "/async"})
  void aCallerWhoLeavesBeforeTheHeadFreesItToo(String path) throws IOException {
    RawSocket upstream = call("GET", path);
    caller.close();
    assertThat(upstream.readToEnd()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"/blocking", "/async"})
  void headGivesTheLengthAndDropsTheStream(String path) throws IOException {
    RawSocket upstream =
        call("HEAD", path).send("HTTP/1.1 200 OK\r\nContent-Length: 9000000\r\n\r\na");
    assertThat(caller.readHead()).contains("Content-Length: 9000000");
    assertThat(upstream.readToEnd()).isEmpty();
  }

  @Test
  void aCallerWhoLeavesEndsOnlyTheirCopyOfASharedCall() throws Exception {
    CompletableFuture<Response> shared = client.url(service.url()).get();
    CountDownLatch started = new CountDownLatch(1);
    CompletableFuture<Boolean> interrupted = new CompletableFuture<>();
    Action waiting =
        request -> {
          started.countDown();
          try {
            return shared.copy().join();
          } catch (CancellationException e) {
            interrupted.complete(Thread.currentThread().isInterrupted());
            throw e;
          }
        };
    try (Server other = Server.start(waiting.toHandler());
        RawSocket leaving = RawSocket.connect(other.port())) {
      leaving.send("GET / HTTP/1.1\r\nHost: x\r\n\r\n");
      started.await();
      leaving.reset();
      assertThat(interrupted.get()).isTrue();
    }
    RawSocket upstream = service.accept();
    upstream.readHead();
    upstream.send("HTTP/1.1 204 No Content\r\n\r\n");
    assertThat(shared.get().status()).isEqualTo(204);
  }
}
