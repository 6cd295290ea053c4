package dev.understudy.transport;

import static dev.understudy.transport.Contract.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.stream.BodyStreams;
import dev.understudy.testing.RawSocket;
import dev.understudy.testing.TestTls;
import dev.understudy.testing.Tools;
import dev.understudy.transport.client.ClientTransport;
import dev.understudy.transport.server.ServerTransport;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ServerWireTest {
  private static final Handler ECHO =
      request ->
          request
              .buffer()
              .thenApply(
                  whole ->
                      Response.ok(
                          Body.wrap((whole.url().target() + whole.body().text()).getBytes(UTF_8))));
  private static final String GET = "GET /a HTTP/1.1\r\nHost: h\r\n\r\n";
  private static final String OK = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n/a";

  @RegisterExtension final Sites sites = new Sites();

  private static String exchange(int port, String request) throws IOException {
    try (RawSocket socket = RawSocket.connect(port)) {
      return socket.send(request).readToEnd();
    }
  }

  @Test
  void anAnswerHasNoHeaderButTheFraming() throws IOException {
    try (RawSocket socket = RawSocket.connect(sites.serve(ECHO))) {
      assertThat(socket.send(GET).readMessage()).isEqualTo(OK);
    }
  }

  @Test
  void pipelinedRequestsAreAnsweredInOrder() throws IOException {
    int port =
        sites.serve(
            request ->
                request.url().path().equals("/0")
                    ? CompletableFuture.supplyAsync(() -> request, Threads.workers())
                        .thenCompose(ECHO::handle)
                    : ECHO.handle(request));
    try (RawSocket socket = RawSocket.connect(port)) {
      socket.send(
          IntStream.range(0, 2000)
              .mapToObj(i -> "POST /" + i + " HTTP/1.1\r\nHost: h\r\nContent-Length: 1\r\n\r\n!")
              .collect(Collectors.joining()));
      for (int i = 0; i < 2000; i++) {
        assertThat(socket.readMessage()).endsWith("\r\n\r\n/" + i + "!");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "POST / HTTP/1.1|Host: h|Content-Length: 1|Content-Length: 2||ab",
        "POST / HTTP/1.1|Host: h|Content-Length: 2|Content-Length: 2||ab",
        "POST / HTTP/1.1|Host: h|Content-Length: 2, 2||ab",
        "POST / HTTP/1.0|Host: h|Content-Length: 1|Content-Length: 2||ab",
        "POST / HTTP/1.1|Host: h|Content-Length: +2||ab",
        "POST / HTTP/1.1|Host: h|Content-Length: -2||ab",
        "POST / HTTP/1.1|Host: h|Content-Length: 5|Transfer-Encoding: chunked||0||",
        "POST / HTTP/1.0|Host: h|Transfer-Encoding: chunked||0||",
        "POST / HTTP/1.1|Host: h|Transfer-Encoding: gzip, chunked||0||",
        "POST / HTTP/1.1|Host: h|Transfer-Encoding: chunked|Transfer-Encoding: chunked||0||",
        "POST / HTTP/1.1|Host: h|Transfer-Encoding : chunked||0||",
        "POST / HTTP/1.1|Host: h|Transfer-Encoding: chunked||zz||",
        "GET / HTTP/1.1||",
        "GET / HTTP/1.1|Host: a|Host: b||",
        "GET / HTTP/1.1|Host: a/b||",
        "GET / HTTP/1.1|Host: user@a||",
        "GET nowhere HTTP/1.1|Host: h||",
        "GET / HTTP/1.1|Host: h|X: a\0b||",
        "nonsense||"
      })
  void anAmbiguousOrMalformedRequestNeverReachesTheHandler(String request) throws IOException {
    AtomicInteger handled = new AtomicInteger();
    int port =
        sites.serve(
            ECHO.with(
                (seen, next) -> {
                  handled.incrementAndGet();
                  return next.handle(seen);
                }));
    assertThat(exchange(port, request.replace("|", "\r\n") + GET))
        .startsWith("HTTP/1.1 400 ")
        .contains("Connection: close", "malformed")
        .containsOnlyOnce("HTTP/1.1 4");
    assertThat(handled).hasValue(0);
  }

  @Test
  void aLongUrlOrHeaderIsOrdinaryAndOnePastTheLimitIsNamed() throws IOException {
    int port = sites.serve(ECHO);
    String close = "\r\nHost: h\r\nConnection: close\r\n\r\n";
    assertThat(
            exchange(
                port,
                "GET /" + "a".repeat(32_000) + " HTTP/1.1\r\nX: " + "a".repeat(32_000) + close))
        .startsWith("HTTP/1.1 200");
    assertThat(exchange(port, "GET /" + "a".repeat(300_000) + " HTTP/1.1" + close))
        .startsWith("HTTP/1.1 414")
        .contains("start-line limit of 65536");
    assertThat(exchange(port, "GET / HTTP/1.1\r\nX: " + "a".repeat(300_000) + close))
        .startsWith("HTTP/1.1 431")
        .contains("headers limit of 131072");
  }

  @Test
  void http10GetsNoChunksAndKeepsAliveOnlyOnRequest() throws IOException {
    int port =
        sites.serve(
            request ->
                request.url().path().equals("/a")
                    ? ECHO.handle(request)
                    : completedFuture(
                        Response.ok(Body.stream(new ByteArrayInputStream(new byte[] {'x'})))));
    try (RawSocket socket = RawSocket.connect(port)) {
      assertThat(socket.send("GET /a HTTP/1.0\r\nConnection: keep-alive\r\n\r\n").readMessage())
          .contains("Connection: keep-alive");
      assertThat(socket.send("GET / HTTP/1.0\r\n\r\n").readToEnd())
          .isEqualTo("HTTP/1.1 200 OK\r\nConnection: close\r\n\r\nx");
    }
  }

  @Test
  void continueIsSentWhenTheHandlerReads() throws IOException {
    try (RawSocket socket = RawSocket.connect(sites.serve(ECHO))) {
      assertThat(
              socket
                  .send(
                      "PUT / HTTP/1.1\r\nHost: h\r\nExpect: 100-continue\r\nContent-Length: 1\r\n\r\n")
                  .readHead())
          .isEqualTo("HTTP/1.1 100 Continue\r\n\r\n");
      assertThat(socket.send("a").readMessage()).isEqualTo(OK);
    }
  }

  @Test
  void anUnreadUploadIsDroppedAndTheConnectionLivesOn() throws IOException {
    int port =
        sites.serve(
            request ->
                request.method().equals("PUT")
                    ? completedFuture(Response.of(403))
                    : ECHO.handle(request));
    try (RawSocket socket = RawSocket.connect(port)) {
      socket
          .send("PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: 30000000\r\n\r\n")
          .send(new byte[30_000_000]);
      assertThat(socket.readMessage()).startsWith("HTTP/1.1 403");
      assertThat(socket.send(GET).readMessage()).isEqualTo(OK);
    }
  }

  @Test
  void aRefusedUploadThatWasReadInPartDoesNotStallTheConnection() throws IOException {
    int port =
        sites.serve(
            request ->
                request.method().equals("PUT")
                    ? BodyStreams.bufferIfWithin(request.body(), 10)
                        .thenApply(neverClosed -> Response.of(413))
                    : ECHO.handle(request));
    try (RawSocket socket = RawSocket.connect(port)) {
      socket
          .send("PUT / HTTP/1.1\r\nHost: h\r\nTransfer-Encoding: chunked\r\n\r\n100000\r\n")
          .send(new byte[0x100000])
          .send("\r\n0\r\n\r\n");
      assertThat(socket.readMessage()).startsWith("HTTP/1.1 413");
      assertThat(socket.send(GET).readMessage()).isEqualTo(OK);
    }
  }

  @Test
  void aDeclinedUpgradeLeavesTheConnectionSpeakingHttp() throws IOException {
    try (RawSocket socket = RawSocket.connect(sites.serve(ECHO))) {
      String upgrade = "GET /a HTTP/1.1\r\nHost: h\r\nConnection: Upgrade\r\nUpgrade: h2c\r\n\r\n";
      socket.send(upgrade + upgrade + GET);
      assertThat(
              List.of(
                  socket.readMessage(),
                  socket.readMessage(),
                  socket.readMessage(),
                  socket.send(GET).readMessage()))
          .containsOnly(OK);
    }
  }

  @Test
  void aTunnelCarriesTheBytesThatFollowTheHead() throws IOException {
    int port =
        sites.serve(
            request -> {
              CompletableFuture<Body> fromCaller = new CompletableFuture<>();
              return completedFuture(
                  Response.ok(
                          Body.stream(
                              reader ->
                                  fromCaller.thenAccept(
                                      body -> body.publisher().subscribe(reader))))
                      .withAttribute(Tunnel.KEY, fromCaller::complete));
            });
    try (RawSocket socket = RawSocket.connect(port)) {
      assertThat(socket.send("CONNECT h:1 HTTP/1.1\r\nHost: h:1\r\n\r\n\0early").readHead())
          .isEqualTo("HTTP/1.1 200 OK\r\n\r\n");
      assertThat(socket.send(" late").read(11)).isEqualTo("\0early late");
    }
  }

  @Test
  void slowAndIdleCallersAreLetGo() throws IOException {
    int port =
        sites.serve(
            ECHO, Limits.defaults().with(Limit.SLOW_PEER, 500).with(Limit.IDLE_CONNECTION, 100));
    assertThat(exchange(port, "")).isEmpty();
    assertThat(exchange(port, "GET / HTTP/1.1\r\nHo"))
        .startsWith("HTTP/1.1 408")
        .contains("slow-peer limit");
    assertThat(exchange(port, "PUT / HTTP/1.1\r\nHost: h\r\nContent-Length: 5\r\n\r\nab"))
        .startsWith("HTTP/1.1 408")
        .contains("slow-peer limit");
    assertThat(exchange(port, GET)).isEqualTo(OK);
  }

  @Test
  void aCallerThatStopsReadingIsLetGo() throws IOException {
    CompletableFuture<Throwable> cancelled = new CompletableFuture<>();
    int port =
        sites.serve(
            request -> {
              request.cancellation().onCancel(cancelled::complete);
              return completedFuture(Response.ok(Body.wrap(new byte[64 << 20])));
            },
            Limits.defaults().with(Limit.SLOW_PEER, 500));
    try (RawSocket socket = RawSocket.connect(port)) {
      socket.send(GET);
      assertThat(await(cancelled)).hasMessageContaining("slow-peer");
    }
  }

  @Test
  void aConnectionOverTheLimitIsToldSo() throws IOException {
    int port = sites.serve(ECHO, Limits.defaults().with(Limit.CONNECTIONS, 1));
    try (RawSocket first = RawSocket.connect(port)) {
      assertThat(first.send(GET).readMessage()).isEqualTo(OK);
      assertThat(exchange(port, GET)).startsWith("HTTP/1.1 503").contains("connections limit of 1");
      assertThat(first.send(GET).readMessage()).isEqualTo(OK);
    }
  }

  @Test
  void plainHttpToAnHttpsPortIsToldSo() throws IOException {
    assertThat(
            exchange(
                sites
                    .server(ECHO, Limits.defaults(), TestTls.localhost().context())
                    .address()
                    .getPort(),
                GET))
        .startsWith("HTTP/1.1 400")
        .contains("https://");
  }

  @Test
  void aBusyPortIsNamed() {
    ServerTransport first = sites.server(ECHO, Limits.defaults(), null);
    assertThatThrownBy(
            () ->
                new ServerTransport(
                    new ServerSettings(first.address(), null, false, true, Limits.defaults()),
                    ECHO))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageContaining(":" + first.address().getPort());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aStopClosesIdleConnectionsAndLetsCallsFinish(boolean http2) throws Exception {
    CompletableFuture<Request> seen = new CompletableFuture<>();
    CompletableFuture<Response> answer = new CompletableFuture<>();
    SSLContext tls = TestTls.localhost().context();
    ServerTransport server =
        sites.server(
            request ->
                request.url().path().equals("/a")
                    ? ECHO.handle(request)
                    : seen.complete(request) ? answer : null,
            Limits.defaults(),
            tls);
    int port = server.address().getPort();
    ClientTransport client =
        sites.client(
            settings -> {
              settings.tls = tls;
              settings.http2 = http2;
            });
    CompletableFuture<Response> call =
        client
            .handle(Request.get("https://127.0.0.1:" + port + "/slow"))
            .thenCompose(Response::buffer);
    assertThat(await(seen).version()).isEqualTo(http2 ? "HTTP/2" : "HTTP/1.1");
    try (RawSocket idle = new RawSocket(tls.getSocketFactory().createSocket("127.0.0.1", port))) {
      assertThat(idle.send(GET).readMessage()).isEqualTo(OK);
      CompletableFuture<Void> stopped =
          CompletableFuture.runAsync(() -> server.stop(Duration.ofMinutes(1)), Threads.workers());
      assertThat(idle.readToEnd()).isEmpty();
      answer.complete(Response.ok(Body.wrap(Contract.random(2_000_000))));
      assertThat(await(call).body().bytes()).isEqualTo(Contract.random(2_000_000));
      await(stopped);
    }
  }

  @ParameterizedTest
  @org.junit.jupiter.params.provider.EnumSource(names = {"HTTP_1_1", "HTTP_2"})
  void theJdksClientNegotiatesItsProtocolByAlpn(HttpClient.Version version) throws Exception {
    SSLContext tls = TestTls.localhost().context();
    int port =
        sites
            .server(request -> completedFuture(Response.ok(request.body())), Limits.defaults(), tls)
            .address()
            .getPort();
    byte[] bytes = Contract.random(100_000);
    HttpResponse<byte[]> response =
        HttpClient.newBuilder()
            .sslContext(tls)
            .version(version)
            .build()
            .send(
                HttpRequest.newBuilder(URI.create("https://127.0.0.1:" + port))
                    .POST(HttpRequest.BodyPublishers.ofByteArray(bytes))
                    .build(),
                HttpResponse.BodyHandlers.ofByteArray());
    assertThat(response.version()).isEqualTo(version);
    assertThat(response.body()).isEqualTo(bytes);
  }

  @Test
  void curlUploadsAndDownloadsOverHttp2(@TempDir Path folder) throws Exception {
    Path sent = Files.write(folder.resolve("sent"), Contract.random(5_000_000));
    Path received = folder.resolve("received");
    int port =
        sites.serve(request -> request.buffer().thenApply(whole -> Response.ok(whole.body())));
    assertThat(
            Tools.run(
                Tools.require("curl").toString(),
                "-sS",
                "--noproxy",
                "*",
                "--http2-prior-knowledge",
                "-T",
                sent.toString(),
                "-o",
                received.toString(),
                "-w",
                "%{http_version}",
                "http://127.0.0.1:" + port + "/"))
        .isEqualTo("2");
    assertThat(received).hasSameBinaryContentAs(sent);
  }
}
