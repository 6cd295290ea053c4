package dev.understudy.transport;

import static dev.understudy.transport.Contract.await;
import static dev.understudy.transport.RawHttp2.CONTINUATION;
import static dev.understudy.transport.RawHttp2.DATA;
import static dev.understudy.transport.RawHttp2.GOAWAY;
import static dev.understudy.transport.RawHttp2.HEADERS;
import static dev.understudy.transport.RawHttp2.REFUSED_STREAM;
import static dev.understudy.transport.RawHttp2.RESET;
import static dev.understudy.transport.RawHttp2.WINDOW_UPDATE;
import static dev.understudy.transport.RawHttp2.int32;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.CallerConnection;
import dev.understudy.http.internal.concurrent.IoThread;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.testing.Logs;
import dev.understudy.testing.RawSocket;
import dev.understudy.transport.client.ClientTransport;
import dev.understudy.transport.server.ServerTransport;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * How a server's connections end: half-closed, stopped, over the total for heads, or by a death.
 */
class ServerEndingsTest {
  private static final String OPEN_HEAD = "GET / HTTP/1.1\r\nHost: h\r\n";
  private static final String GET = OPEN_HEAD + "\r\n";
  private static final Handler OK = request -> completedFuture(Response.of(204));
  private static final Limits FEW_HEADS = Limits.defaults().with(Limit.HEADS_TOTAL, 100_000);

  @RegisterExtension final Sites sites = new Sites();

  private static String halfClose(int port, String request) throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
    try (RawSocket caller = new RawSocket(socket)) {
      caller.send(request);
      socket.shutdownOutput();
      return caller.readToEnd();
    }
  }

  private static void inBackground(Runnable task) {
    Threads.workers().execute(task);
  }

  @Test
  void aCallerThatClosesItsSendingSideGetsEveryAnswer() throws IOException {
    byte[] bytes = new byte[500_000];
    int port =
        sites.serve(
            request ->
                CompletableFuture.supplyAsync(
                    () -> Response.ok(Body.stream(new ByteArrayInputStream(bytes))),
                    Threads.workers()));
    for (int i = 0; i < 5; i++) {
      String answers = halfClose(port, GET + GET);
      assertThat(answers.split("\r\n0\r\n\r\n", -1)).hasSize(3);
      assertThat(answers.chars().filter(c -> c == 0).count()).isEqualTo(2L * bytes.length);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anAnswerThatStandsStillIsCancelledAfterTheEndOfInput(boolean saysSo) throws IOException {
    CompletableFuture<Throwable> cancelled = new CompletableFuture<>();
    int port =
        sites.serve(
            request -> {
              request.cancellation().onCancel(cancelled::complete);
              if (saysSo) {
                request.attribute(CallerConnection.KEY).orElseThrow().cancelOnHalfClose();
              }
              return new CompletableFuture<>();
            });
    assertThat(halfClose(port, GET)).isEmpty();
    assertThat(await(cancelled)).hasMessage("The caller hung up");
  }

  @Test
  void aRequestCutByTheEndOfInputIsNotAnsweredAsWhole() throws IOException {
    int port = sites.serve(request -> request.buffer().thenApply(whole -> Response.of(204)));
    assertThat(halfClose(port, "PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: 9\r\n\r\nhalf"))
        .isEmpty();
  }

  private static String fields(int kilobytes) {
    return ("X: " + "v".repeat(995) + "\r\n").repeat(kilobytes);
  }

  @Test
  void headsAreBoundedInTotalAndOrdinaryCallsStillPass() throws IOException {
    int port = sites.serve(OK, FEW_HEADS);
    try (RawSocket first = RawSocket.connect(port);
        RawSocket unfinished = RawSocket.connect(port);
        RawSocket whole = RawSocket.connect(port);
        RawSocket ordinary = RawSocket.connect(port)) {
      assertThat(first.send(OPEN_HEAD + fields(30) + "\r\n").readHead()).contains("204");
      assertThat(unfinished.send(OPEN_HEAD + fields(30)).readToEnd())
          .contains("503", "heads-total");
      assertThat(whole.send(OPEN_HEAD + fields(30) + "\r\n").readToEnd())
          .contains("503", "heads-total");
      assertThat(ordinary.send(GET).readHead()).contains("204");
      first.send(OPEN_HEAD + "Connection: close\r\n\r\n").readToEnd();
      assertThat(ordinary.send(OPEN_HEAD + fields(40) + "\r\n").readHead()).contains("204");
    }
  }

  @Test
  void anUnfinishedHttp2HeadCountsToo() throws IOException {
    try (RawHttp2 caller = RawHttp2.call(RawSocket.connect(sites.serve(OK, FEW_HEADS)))) {
      caller.get(1).next(HEADERS);
      caller.send(HEADERS, 0, 3, "\0".repeat(16_000));
      for (int i = 0; i < 3; i++) {
        caller.send(CONTINUATION, 0, 3, "\0".repeat(12_000));
      }
      assertThat(caller.next(GOAWAY).payload()).contains("heads-total");
    }
  }

  @Test
  void aStopLetsAnHttp2DownloadEndThoughItsReaderKeepsSending() throws IOException {
    int size = 400_000;
    ServerTransport server =
        sites.server(
            request -> completedFuture(Response.ok(Body.wrap(new byte[size]))),
            Limits.defaults(),
            null);
    Socket socket = new Socket();
    socket.setReceiveBufferSize(8192);
    socket.connect(server.address());
    try (RawHttp2 caller = RawHttp2.call(new RawSocket(socket))) {
      caller.get(1).next(HEADERS);
      inBackground(() -> server.stop(Duration.ofMinutes(1)));
      for (int got = 0; got < size; ) {
        got += caller.next(DATA).payload().length();
        caller.send(WINDOW_UPDATE, 0, 0, int32(1));
      }
      assertThat(caller.next(GOAWAY).payload()).isEqualTo(int32(1) + int32(0));
    }
    await(server.stopped());
  }

  @Test
  void aStopRefusesNewStreamsAndSendsGoAwayOnlyAfterTheLastAnswer() throws IOException {
    CompletableFuture<Response> slow = new CompletableFuture<>();
    CompletableFuture<Request> arrived = new CompletableFuture<>();
    ServerTransport server =
        sites.server(
            request -> arrived.complete(request) ? slow : OK.handle(request),
            Limits.defaults(),
            null);
    try (RawHttp2 caller = RawHttp2.call(RawSocket.connect(server.address().getPort()))) {
      caller.get(1);
      await(arrived);
      inBackground(() -> server.stop(Duration.ofMinutes(1)));
      RawHttp2.Frame frame;
      int stream = 1;
      do {
        stream += 2;
        caller.get(stream);
        do {
          frame = caller.next();
          assertThat(frame.type()).isNotEqualTo(GOAWAY);
        } while (frame.stream() != stream);
      } while (frame.type() != RESET);
      assertThat(frame.payload()).isEqualTo(int32(REFUSED_STREAM));
      slow.complete(Response.of(204));
      assertThat(caller.next(HEADERS).stream()).isEqualTo(1);
      caller.next(GOAWAY);
    }
    await(server.stopped());
  }

  private static void endThisIoThread() {
    ((IoThread) Thread.currentThread()).loop().shutdown();
  }

  @Test
  void aServerWhoseIoThreadDiesStopsAndSaysWhy() throws Exception {
    ServerTransport server =
        sites.server(
            request -> {
              endThisIoThread();
              return new CompletableFuture<>();
            },
            Limits.defaults(),
            null);
    InetSocketAddress address = server.address();
    try (Logs logs = Logs.capture(ServerTransport.class.getName());
        RawSocket caller = RawSocket.connect(address.getPort())) {
      caller.send(GET);
      assertThat(logs.next()).contains("has stopped, because the I/O thread understudy-server-io-");
      assertThatThrownBy(() -> await(server.stopped())).hasMessageContaining("died");
    }
    assertThatThrownBy(() -> RawSocket.connect(address.getPort()))
        .isInstanceOf(ConnectException.class);
  }

  @Test
  void aClientWhoseIoThreadDiesGoesOnWithAnother() throws Exception {
    Request get = Request.get("http://127.0.0.1:" + sites.serve(OK));
    ClientTransport client = sites.client(settings -> settings.keepAlive = false);
    try (Logs logs = Logs.capture(ClientTransport.class.getName())) {
      client.scheduler().schedule(Duration.ZERO, ServerEndingsTest::endThisIoThread);
      assertThat(logs.next()).contains("lost the connections");
    }
    for (int i = 0; i <= Runtime.getRuntime().availableProcessors(); i++) {
      assertThat(await(client.handle(get)).status()).isEqualTo(204);
    }
  }
}
