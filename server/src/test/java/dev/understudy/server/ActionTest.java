package dev.understudy.server;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.testing.Feed;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.SocketException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class ActionTest {
  private static final String CHUNKED =
      "POST / HTTP/1.1\r\nHost: x\r\nTransfer-Encoding: chunked\r\n\r\n";
  private static final String GET = "GET / HTTP/1.1\r\nHost: x\r\n\r\n";

  @Test
  void ordinaryRoutesRunOnWorkersAndAsynchronousOnesOnTheIoThread() throws IOException {
    Supplier<Response> where = () -> Response.ok(Body.text("io=" + Threads.onIoThread()));
    Router routes =
        Router.builder()
            .get("/", request -> where.get())
            .getAsync("/async", request -> completedFuture(where.get()))
            .build();
    try (Server server = Server.start(routes);
        RawSocket socket = RawSocket.connect(server.port())) {
      assertThat(socket.send(GET).readMessage()).endsWith("io=false");
      assertThat(socket.send(GET.replace("/ ", "/async ")).readMessage()).endsWith("io=true");
    }
  }

  @Test
  void aSmallBodyCanBeReadTwiceHoweverItIsSent() throws IOException {
    Action twice = request -> Response.ok(Body.text(request.body().text() + request.body().text()));
    try (Server server = Server.start(twice.toHandler());
        RawSocket socket = RawSocket.connect(server.port())) {
      assertThat(socket.send(CHUNKED + "1\r\na\r\n").send("1\r\nb\r\n0\r\n\r\n").readMessage())
          .endsWith("abab");
      socket
          .send("POST / HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\n")
          .readHead();
      assertThat(socket.send("cd").readMessage()).endsWith("cdcd");
      String longer = "e".repeat(500_000);
      assertThat(
              socket
                  .send("POST / HTTP/1.1\r\nHost: x\r\nContent-Length: 500000\r\n\r\n")
                  .send(longer)
                  .readMessage())
          .endsWith(longer + longer);
    }
  }

  @Test
  void anActionSeesABodyOfUnknownLengthAsItArrives() throws IOException {
    Action first = request -> Response.ok(Body.bytes(request.body().inputStream().readNBytes(2)));
    try (Server server = Server.start(first.toHandler());
        RawSocket socket = RawSocket.connect(server.port())) {
      assertThat(socket.send(CHUNKED + "2\r\nhi\r\n").readMessage()).endsWith("hi");
    }
  }

  @Test
  void aBodyOverTheLimitStreamsButIsNotReadIntoMemory() {
    Router routes =
        Router.builder()
            .post(
                "/count",
                request ->
                    Response.ok(
                        Body.text(
                            ""
                                + request
                                    .body()
                                    .inputStream()
                                    .transferTo(OutputStream.nullOutputStream()))))
            .post("/text", request -> Response.ok(Body.text(request.body().text())))
            .post("/json", request -> Response.ok(Body.json(request.body().json(Object.class))))
            .build();
    try (Server server =
            Server.builder()
                .limits(Limits.defaults().with(Limit.BUFFERED_BODY, 1000))
                .start(routes);
        Client client = Client.create()) {
      assertThat(
              client
                  .url(server.url() + "/count")
                  .post(Body.wrap(new byte[3_000_000]))
                  .join()
                  .body()
                  .text())
          .isEqualTo("3000000");
      assertThat(
              client
                  .url(server.url() + "/text")
                  .post(Body.stream(new ByteArrayInputStream(new byte[2000])))
                  .join()
                  .status())
          .isEqualTo(413);
      assertThat(client.url(server.url() + "/json").post(Body.text("{")).join().status())
          .isEqualTo(400);
    }
  }

  @Test
  void hangingUpInterruptsTheActionAndClosesItsLateAnswer() throws Exception {
    CountDownLatch started = new CountDownLatch(1);
    Feed late = new Feed();
    Action waiting =
        request -> {
          started.countDown();
          assertThatThrownBy(() -> new CountDownLatch(1).await(60, TimeUnit.SECONDS))
              .isInstanceOf(InterruptedException.class);
          return Response.ok(Body.stream(late));
        };
    try (Server server = Server.start(waiting.toHandler())) {
      try (RawSocket socket = RawSocket.connect(server.port())) {
        socket.send(GET);
        started.await();
        socket.reset();
      }
      late.awaitCancel();
    }
  }

  @Test
  void hangingUpStopsTheCallThatAnActionWaitsFor() throws IOException {
    try (RawOrigin service = new RawOrigin();
        Client client = Client.create()) {
      Action calling = request -> client.url(service.url()).get().join();
      try (Server server = Server.start(calling.toHandler());
          RawSocket socket = RawSocket.connect(server.port()).send(GET);
          RawSocket upstream = service.accept()) {
        upstream.readHead();
        socket.reset();
        try {
          assertThat(upstream.readToEnd()).isEmpty();
        } catch (SocketException reset) {
          assertThat(reset).hasMessageContaining("reset");
        }
      }
    }
  }

  @Test
  void hangingUpCancelsAnAsynchronousRoute() throws Exception {
    CountDownLatch started = new CountDownLatch(1);
    CompletableFuture<Response> never = new CompletableFuture<>();
    Router routes =
        Router.builder()
            .filter((request, next) -> next.handle(request))
            .getAsync(
                "/",
                request -> {
                  started.countDown();
                  return never;
                })
            .build();
    try (Server server = Server.start(routes);
        RawSocket socket = RawSocket.connect(server.port())) {
      socket.send(GET);
      started.await();
      socket.reset();
      assertThatThrownBy(() -> never.get(20, TimeUnit.SECONDS))
          .isInstanceOf(CancellationException.class);
    }
  }

  @Test
  void callsBeyondThePendingLimitGet503UntilAWorkerIsFree() throws Exception {
    CountDownLatch started = new CountDownLatch(1);
    CountDownLatch release = new CountDownLatch(1);
    Action slow =
        request -> {
          started.countDown();
          release.await();
          return Response.of(200);
        };
    try (Server server =
            Server.builder()
                .limits(Limits.defaults().with(Limit.PENDING_CALLS, 1))
                .start(slow.toHandler());
        RawSocket first = RawSocket.connect(server.port());
        RawSocket second = RawSocket.connect(server.port())) {
      first.send(GET);
      started.await();
      second.send(GET);
      try {
        assertThat(second.readMessage()).contains("503", "pending-calls");
      } finally {
        release.countDown();
      }
      assertThat(first.readMessage()).contains("200 OK");
      assertThat(first.send(GET).readMessage()).contains("200 OK");
    }
  }
}
