package dev.understudy.transport;

import static dev.understudy.transport.Contract.await;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.CallTimeoutException;
import dev.understudy.http.ConnectFailedException;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import dev.understudy.testing.TestTls;
import dev.understudy.transport.client.ClientTransport;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Logger;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClientWireTest {
  private static final String OK = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok";

  @RegisterExtension final Sites sites = new Sites();
  private RawOrigin origin;
  private ClientTransport client;

  @BeforeEach
  void start() throws IOException {
    origin = new RawOrigin();
    client = sites.client(settings -> {});
  }

  @AfterEach
  void stop() throws IOException {
    origin.close();
  }

  private CompletableFuture<Response> call(Request request) {
    return client.handle(request).thenCompose(Response::buffer);
  }

  private CompletableFuture<Response> get() {
    return call(Request.get(origin.url()));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3, 1000})
  void blanksAfterAChunksSizeAreSkippedButNotInItsData(int pieceSize) throws IOException {
    String answer =
        "HTTP/1.1 200 OK|Transfer-Encoding: chunked||4 |1 ||A\t ;a=b|\n2 |56789|1|!|0  |A: 1 ||"
            .replace("|", "\r\n");
    RawSocket peer = pooled();
    for (int round = 0; round < 2; round++) {
      CompletableFuture<Response> call = get();
      peer.readMessage();
      for (int at = 0; at < answer.length(); at += pieceSize) {
        peer.send(answer.substring(at, Math.min(answer.length(), at + pieceSize)));
      }
      assertThat(await(call).body().text()).isEqualTo("1 \r\n\n2 \r\n56789!");
    }
  }

  /** A connection that has carried one call, and is back in the pool. */
  private RawSocket pooled() throws IOException {
    CompletableFuture<Response> first = get();
    return answer(origin.accept(), first);
  }

  private static RawSocket answer(RawSocket peer, CompletableFuture<Response> call)
      throws IOException {
    peer.readMessage();
    peer.send(OK);
    assertThat(await(call).body().text()).isEqualTo("ok");
    return peer;
  }

  @Test
  void aRequestHasNoHeaderButHostAndTheFraming() throws IOException {
    CompletableFuture<Response> call =
        call(Request.of("POST", origin.url() + "/a b\r\n?c#fragment"));
    RawSocket peer = origin.accept();
    assertThat(peer.readMessage())
        .isEqualTo(
            "POST /a%20b%0D%0A?c HTTP/1.1\r\nHost: 127.0.0.1:"
                + origin.port()
                + "\r\nContent-Length: 0\r\n\r\n");
    peer.send(
        "HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\nHTTP/1.1 299 Fine  by me\nContent-Length: 0\n\n");
    assertThat(await(call).statusText()).isEqualTo("Fine  by me");
  }

  @Test
  void aBodyMayEndWithTheConnection() throws IOException {
    CompletableFuture<Response> call = get();
    try (RawSocket peer = origin.accept()) {
      peer.readMessage();
      peer.send("HTTP/1.0 200 OK\r\n\r\nall of it");
    }
    assertThat(await(call).body().text()).isEqualTo("all of it");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "HTTP/1.1 200 OK|Content-Le",
        "HTTP/1.1 200 OK|Content-Length: 9||half",
        "HTTP/1.1 200 OK|Transfer-Encoding: chunked||4|half|",
        "HTTP/1.1 200 OK|Content-Length: 1|Content-Length: 2||ab",
        "HTTP/1.1 200 OK|Content-Length: 5|Transfer-Encoding: chunked||0||",
        "HTTP/1.1 200 OK|Transfer-Encoding: gzip||abc",
        "HTTP/1.1 101 Switching Protocols||",
        "SSH-2.0-OpenSSH|"
      })
  void aCutOrAmbiguousAnswerIsAFailure(String answer) throws IOException {
    CompletableFuture<Response> call = get();
    try (RawSocket peer = origin.accept()) {
      peer.readMessage();
      peer.send(answer.replace("|", "\r\n"));
    }
    assertThatThrownBy(() -> await(call))
        .isInstanceOf(ConnectionLostException.class)
        .hasMessageContaining("127.0.0.1:" + origin.port());
  }

  @Test
  void aResetIsNotTheEndOfABodyWithoutALength() throws IOException {
    CompletableFuture<Response> head = client.handle(Request.get(origin.url()));
    RawSocket peer = origin.accept();
    peer.readMessage();
    peer.send("HTTP/1.1 200 OK\r\n\r\nhalf");
    Body body = await(head).body();
    peer.reset();
    assertThatThrownBy(body::bytes).isInstanceOf(ConnectionLostException.class);
  }

  @Test
  void aStaleConnectionIsReplacedForAnIdempotentRequest() throws IOException {
    RawSocket stale = pooled();
    CompletableFuture<Response> call = get();
    stale.readMessage();
    stale.close();
    answer(origin.accept(), call);
  }

  @Test
  void aPostThatMayHaveArrivedIsNotSentAgain() throws IOException {
    RawSocket stale = pooled();
    CompletableFuture<Response> call = call(Request.post(origin.url(), Body.text("once")));
    stale.readMessage();
    stale.close();
    assertThatThrownBy(() -> await(call)).isInstanceOf(ConnectionLostException.class);
  }

  @Test
  void bytesBeyondAnAnswerAreNeverTakenForTheNext() throws IOException {
    CompletableFuture<Response> first = get();
    RawSocket peer = origin.accept();
    peer.readMessage();
    peer.send(OK + "HTTP/1.1 500 Stray\r\nContent-Length: 0\r\n\r\n");
    await(first);
    assertThat(pooled()).isNotSameAs(peer);
  }

  @Test
  void anEarlyRefusalIsReadEvenIfTheUploadBreaks() throws IOException {
    CompletableFuture<Response> call =
        call(Request.post(origin.url(), Body.wrap(new byte[32 << 20])));
    RawSocket peer = origin.accept();
    peer.readHead();
    peer.send("HTTP/1.1 413 Too Big\r\nContent-Length: 0\r\nConnection: close\r\n\r\n").close();
    assertThat(await(call).status()).isEqualTo(413);
  }

  @Test
  void aServerThatIgnoresExpectGetsTheBodyAnyway() throws IOException {
    CompletableFuture<Response> call =
        call(Request.post(origin.url(), Body.text("data")).withHeader("Expect", "100-continue"));
    answer(origin.accept(), call);
  }

  @Test
  void silenceRunsIntoTheIdleTimeoutAndFreesTheConnection() throws IOException {
    CompletableFuture<Response> call =
        call(
            Request.get(origin.url())
                .withAttribute(ClientTransport.IDLE_TIMEOUT, Duration.ofMillis(50)));
    assertThatThrownBy(() -> await(call))
        .isInstanceOf(CallTimeoutException.class)
        .hasMessageContaining("idle timeout of 50 ms");
    assertThat(origin.accept().readToEnd()).startsWith("GET /");
  }

  @Test
  void theNextAddressIsTriedAndTheLookUpIsOffTheIoThreads() throws IOException {
    client =
        sites.client(
            settings ->
                settings.resolver =
                    host -> {
                      Threads.checkMayBlock("A look-up");
                      return List.of(
                          InetAddress.getByAddress(new byte[] {127, 0, 0, 2}),
                          InetAddress.getLoopbackAddress());
                    });
    CompletableFuture<Response> call = call(Request.get("http://service.test:" + origin.port()));
    answer(origin.accept(), call);
  }

  @Test
  void aFailureToConnectNamesItsCause() throws IOException {
    int port = RawSocket.freePort();
    assertThatThrownBy(() -> await(call(Request.get("http://127.0.0.1:" + port))))
        .isInstanceOf(ConnectFailedException.class)
        .hasMessageContaining("127.0.0.1:" + port)
        .hasMessageContaining("refused");
    assertThatThrownBy(() -> await(call(Request.get("ftp://127.0.0.1/"))))
        .hasMessageContaining("http://");
    client =
        sites.client(
            settings ->
                settings.resolver =
                    host -> {
                      throw new UnknownHostException(host);
                    });
    assertThatThrownBy(() -> await(call(Request.get("http://nowhere.test/"))))
        .isInstanceOf(ConnectFailedException.class)
        .hasMessageContaining("nowhere.test is unknown");
  }

  @Test
  void tlsChecksTheIssuerAndTheName() {
    SSLContext other = TestTls.forNames("dns:other.test").context();
    Request request =
        Request.get(
            "https://127.0.0.1:"
                + sites
                    .server(seen -> completedFuture(Response.of(204)), Limits.defaults(), other)
                    .address()
                    .getPort());
    assertThatThrownBy(() -> await(call(request)))
        .isInstanceOf(ConnectFailedException.class)
        .hasMessageContaining("TLS failed")
        .hasMessageContaining("certification path");
    client = sites.client(settings -> settings.tls = other);
    assertThatThrownBy(() -> await(call(request)))
        .isInstanceOf(ConnectFailedException.class)
        .hasMessageContaining("No subject alternative name");
  }

  @Test
  void callsWaitForAConnectionUpToALimit() throws IOException {
    client =
        sites.client(
            settings -> {
              settings.maxConnectionsPerHost = 1;
              settings.limits = Limits.defaults().with(Limit.PENDING_CALLS, 2);
            });
    List<CompletableFuture<Response>> calls = List.of(get(), get(), get(), get());
    assertThatThrownBy(() -> await(calls.get(3))).hasMessageContaining("pending-calls limit");
    calls.get(1).cancel(true);
    answer(answer(origin.accept(), calls.get(0)), calls.get(2));
  }

  @Test
  void anIdleConnectionMakesRoomForAnotherHost() throws IOException {
    client = sites.client(settings -> settings.maxConnectionsTotal = 1);
    RawSocket idle = pooled();
    int port = sites.serve(request -> completedFuture(Response.of(204)));
    assertThat(await(call(Request.get("http://127.0.0.1:" + port))).status()).isEqualTo(204);
    assertThat(idle.readToEnd()).isEmpty();
  }

  @Test
  void idleAndOldConnectionsAreClosed() throws IOException {
    client = sites.client(settings -> settings.pooledIdleTimeout = Duration.ofMillis(20));
    assertThat(pooled().readToEnd()).isEmpty();
    client = sites.client(settings -> settings.maxConnectionLifetime = Duration.ofMillis(20));
    assertThat(pooled().readToEnd()).isEmpty();
  }

  @Test
  void aPartitionKeepsItsConnectionToItself() throws IOException {
    Request mine = Request.get(origin.url()).withAttribute(ClientTransport.PARTITION, "ann");
    CompletableFuture<Response> first = call(mine);
    RawSocket kept = answer(origin.accept(), first);
    pooled();
    answer(kept, call(mine));
  }

  @Test
  void anUpgradeBecomesATunnel() throws IOException {
    CompletableFuture<Response> call =
        client.handle(Request.get(origin.url()).withHeader("Upgrade", "echo"));
    RawSocket peer = origin.accept();
    peer.readHead();
    peer.send("HTTP/1.1 101 Switching Protocols\r\nUpgrade: echo\r\n\r\n\0first");
    Response response = await(call);
    response.attribute(Tunnel.KEY).orElseThrow().connect(Body.text("up"));
    assertThat(peer.readToEnd()).isEqualTo("up");
    peer.send(" last").close();
    assertThat(response.body().text()).isEqualTo("\0first last");
  }

  @Test
  void closingLetsACallFinishAndRefusesNewOnes() throws IOException {
    RawSocket peer = pooled();
    CompletableFuture<Response> call = get();
    CompletableFuture<Void> closed =
        CompletableFuture.runAsync(() -> client.close(Duration.ofMinutes(1)), Threads.workers());
    answer(peer, call);
    await(closed);
    assertThatThrownBy(() -> await(get())).hasMessage("The client is closed");
  }

  @Test
  void closingFailsWhatIsLeftAndNamesAnUnreadResponse() throws Exception {
    CompletableFuture<Response> unread = client.handle(Request.get(origin.url() + "/forgotten"));
    origin.accept().send("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n");
    await(unread);
    CompletableFuture<Response> unanswered = get();
    Logger logger = java.util.logging.Logger.getLogger("dev.understudy.transport.leaks");
    List<String> reported = new CopyOnWriteArrayList<>();
    logger.setFilter(record -> !reported.add(record.getMessage()));
    try {
      client.close(Duration.ZERO);
    } finally {
      logger.setFilter(null);
    }
    assertThat(reported)
        .singleElement()
        .asString()
        .contains("/forgotten", "neither read nor closed");
    assertThatThrownBy(() -> await(unanswered)).hasMessageContaining("closed");
  }
}
