package dev.understudy.transport;

import static dev.understudy.transport.Contract.await;
import static dev.understudy.transport.RawHttp2.ACK;
import static dev.understudy.transport.RawHttp2.DATA;
import static dev.understudy.transport.RawHttp2.END_HEADERS;
import static dev.understudy.transport.RawHttp2.END_STREAM;
import static dev.understudy.transport.RawHttp2.GOAWAY;
import static dev.understudy.transport.RawHttp2.HEADERS;
import static dev.understudy.transport.RawHttp2.HTTP_1_1_REQUIRED;
import static dev.understudy.transport.RawHttp2.PING;
import static dev.understudy.transport.RawHttp2.REFUSED_STREAM;
import static dev.understudy.transport.RawHttp2.RESET;
import static dev.understudy.transport.RawHttp2.fields;
import static dev.understudy.transport.RawHttp2.int32;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.CallTimeoutException;
import dev.understudy.http.Cancellation;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.UnsentRequests;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import dev.understudy.testing.TestTls;
import dev.understudy.transport.client.ClientTransport;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import javax.net.ssl.ExtendedSSLSession;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The client against HTTP/2 and TLS servers that fall silent, refuse or cut corners. */
class Http2ClientTest {
  private static final Duration BRIEF = Duration.ofMillis(300);

  @RegisterExtension final Sites sites = new Sites();
  private RawOrigin origin;
  private ClientTransport client;

  @BeforeEach
  void start() throws IOException {
    origin = new RawOrigin();
    client =
        sites.client(
            settings -> {
              settings.http2PriorKnowledge = true;
              settings.staleRetries = 1;
            });
  }

  @AfterEach
  void stop() throws IOException {
    origin.close();
  }

  private CompletableFuture<Response> call(Request request) {
    return client.handle(request).thenCompose(Response::buffer);
  }

  private CompletableFuture<Response> post() {
    return call(Request.of("POST", origin.url()));
  }

  private RawHttp2 accept(int streams) throws IOException {
    return RawHttp2.serve(origin.accept(), streams);
  }

  private static RawHttp2 answer(RawHttp2 peer, CompletableFuture<Response> call)
      throws IOException {
    peer.answer(peer.request());
    assertThat(await(call).status()).isEqualTo(200);
    return peer;
  }

  private RawHttp2 pooled() throws IOException {
    CompletableFuture<Response> first = post();
    return answer(accept(100), first);
  }

  private void timeOut() {
    assertThatThrownBy(
            () ->
                await(
                    call(
                        Request.get(origin.url())
                            .withAttribute(ClientTransport.IDLE_TIMEOUT, BRIEF))))
        .isInstanceOf(CallTimeoutException.class);
  }

  @Test
  void aConnectionThatWasSilentThroughATimeoutIsNotUsedAgain() throws IOException {
    RawHttp2 dead = pooled();
    timeOut();
    dead.next(GOAWAY);
    CompletableFuture<Response> next = post();
    answer(accept(100), next);
  }

  @Test
  void aCallThatFollowsATimeoutAtOnceGetsANewConnection() throws IOException {
    RawHttp2 dead = pooled();
    Cancellation deadline = Cancellation.create();
    CompletableFuture<Response> next =
        client
            .handle(Request.get(origin.url()).withCancellation(deadline))
            .exceptionallyCompose(failure -> post());
    dead.request();
    deadline.cancel(new CallTimeoutException("too slow"));
    answer(accept(100), next);
  }

  @Test
  void aSuspectConnectionIsUsedAgainOnceItAnswersAPing() throws IOException {
    client =
        sites.client(
            settings -> {
              settings.http2PriorKnowledge = true;
              settings.maxConnectionsPerHost = 1;
            });
    RawHttp2 slow = pooled();
    CompletableFuture<Response> patient = post();
    int stream = slow.request();
    timeOut();
    String ping = slow.next(PING).payload();
    CompletableFuture<Response> next = post();
    answer(slow.send(PING, ACK, 0, ping), next).answer(stream);
    assertThat(await(patient).status()).isEqualTo(200);
  }

  @Test
  void aConnectionIsProbedAndClosedThoughItsCallersGiveUpEarly() throws IOException {
    RawHttp2 dead = pooled();
    CompletableFuture<Response> impatient = client.handle(Request.get(origin.url()));
    dead.request();
    impatient.cancel(true);
    dead.next(PING);
    assertThat(dead.next(GOAWAY).payload()).endsWith(int32(0));
  }

  @Test
  void aBurstKeepsToTheServersStreamLimitFromTheStart() throws IOException {
    List<CompletableFuture<Response>> calls = Stream.generate(this::post).limit(8).toList();
    List<RawHttp2> peers = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      peers.add(accept(2));
    }
    for (RawHttp2 peer : peers) {
      assertThat(List.of(peer.request(), peer.request())).containsExactly(3, 5);
    }
    for (RawHttp2 peer : peers) {
      peer.answer(3).answer(5);
    }
    assertThat(calls).allSatisfy(call -> assertThat(await(call).status()).isEqualTo(200));
  }

  @Test
  void aCancelledCallThatWaitsForAFreeStreamIsNeverSent() throws IOException {
    CompletableFuture<Response> first = post();
    // This runs while the first stream is still open.
    CompletableFuture<Response> third =
        first.thenCompose(
            answer -> {
              client.handle(Request.get(origin.url())).cancel(true);
              return post();
            });
    RawHttp2 peer = answer(accept(1), first);

    assertThat(peer.request()).isEqualTo(7);
    peer.answer(7);
    assertThat(await(third).status()).isEqualTo(200);
  }

  @Test
  void goingAwayCostsNoRetryWhileOtherCallsAreTaken() throws IOException {
    List<CompletableFuture<Response>> calls = Stream.generate(this::post).limit(6).toList();
    for (int left = calls.size(); left > 0; left--) {
      RawHttp2 peer = accept(100);
      int first = peer.request();
      for (int i = 1; i < left; i++) {
        peer.request();
      }
      peer.send(GOAWAY, 0, 0, int32(first) + int32(0)).answer(first);
    }
    assertThat(calls).allSatisfy(call -> assertThat(await(call).status()).isEqualTo(200));
  }

  @Test
  void aServerThatTakesNothingFailsTheCallAsUnsent() throws IOException {
    CompletableFuture<Response> call = post();
    for (int i = 0; i < 2; i++) {
      RawHttp2 peer = accept(100);
      peer.send(RESET, 0, peer.request(), int32(REFUSED_STREAM));
    }
    assertThatThrownBy(() -> await(call))
        .hasMessageContaining("refused the stream")
        .matches(UnsentRequests::isMarked);
  }

  @ParameterizedTest
  @ValueSource(ints = {RESET, GOAWAY})
  void aRouteThatRequiresHttp1GetsItFromThenOn(int frame) throws IOException {
    CompletableFuture<Response> call = post();
    RawHttp2 peer = accept(100);
    int stream = peer.request();
    peer.send(
        frame,
        0,
        frame == RESET ? stream : 0,
        (frame == RESET ? "" : int32(0)) + int32(HTTP_1_1_REQUIRED));
    RawSocket plain = origin.accept();
    assertThat(plain.readMessage()).startsWith("POST / HTTP/1.1");
    plain.send("HTTP/1.1 204 No Content\r\n\r\n");
    assertThat(await(call).status()).isEqualTo(204);
    post();
    assertThat(plain.readMessage()).startsWith("POST / HTTP/1.1");
  }

  @ParameterizedTest
  @CsvSource({"'', false", "'', true", "half, false", "half, true"})
  void anAnswerShorterThanItsLengthFails(String sent, boolean trailers) throws IOException {
    CompletableFuture<Response> call = post();
    RawHttp2 peer = accept(100);
    int stream = peer.request();
    peer.send(HEADERS, END_HEADERS, stream, fields(":status", "200", "content-length", "10"))
        .send(DATA, trailers ? 0 : END_STREAM, stream, sent);
    if (trailers) {
      peer.send(HEADERS, END_HEADERS | END_STREAM, stream, fields("a", "b"));
    }
    assertThatThrownBy(() -> await(call))
        .isInstanceOf(ConnectionLostException.class)
        .hasMessageContaining("cut short");
  }

  @Test
  void emptyDataFramesAreSkipped() throws IOException {
    CompletableFuture<Response> call = post();
    RawHttp2 peer = accept(100);
    int stream = peer.request();
    peer.send(HEADERS, END_HEADERS, stream, fields(":status", "200"));
    for (int i = 0; i < 50; i++) {
      peer.send(DATA, 0, stream, "");
    }
    peer.send(DATA, END_STREAM, stream, "ok");
    assertThat(await(call).body().text()).isEqualTo("ok");
  }

  private CompletableFuture<Response> connectWithin(Duration timeout) {
    return call(
        Request.get("https://127.0.0.1:" + origin.port())
            .withAttribute(ClientTransport.CONNECT_TIMEOUT, timeout));
  }

  @Test
  void aCallOutlivesTheConnectTimeoutOfTheOneBeforeIt() throws IOException {
    CompletableFuture<Response> hasty = connectWithin(BRIEF);
    CompletableFuture<Response> patient = connectWithin(Duration.ZERO);
    assertThatThrownBy(() -> await(hasty))
        .isInstanceOf(CallTimeoutException.class)
        .matches(UnsentRequests::isMarked);
    origin.accept();
    origin.accept();
    assertThat(patient).isNotDone();
  }

  @Test
  void aCallDoesNotWaitOutTheConnectTimeoutOfTheOnesBeforeIt() {
    List<CompletableFuture<Response>> patient =
        List.of(connectWithin(Duration.ZERO), connectWithin(Duration.ZERO));
    assertThatThrownBy(() -> await(connectWithin(BRIEF))).isInstanceOf(CallTimeoutException.class);
    assertThat(patient).noneMatch(CompletableFuture::isDone);
  }

  @ParameterizedTest
  @CsvSource({
    "localhost, localhost",
    "orders, orders",
    "orders.test., orders.test",
    "my_orders, ''",
    "127.0.0.1, ''"
  })
  void everyValidHostNameGoesOutAsTheServerName(String host, String expected) throws IOException {
    SSLContext tls = TestTls.localhost().context();
    client =
        sites.client(
            settings -> {
              settings.tls = tls;
              settings.verifyHostname = false;
              settings.resolver = name -> List.of(InetAddress.getLoopbackAddress());
            });
    try (var listener =
        tls.getServerSocketFactory().createServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      call(Request.get("https://" + host + ":" + listener.getLocalPort()));
      try (SSLSocket socket = (SSLSocket) listener.accept()) {
        assertThat(((ExtendedSSLSession) socket.getSession()).getRequestedServerNames())
            .isEqualTo(expected.isEmpty() ? List.of() : List.of(new SNIHostName(expected)));
      }
    }
  }
}
