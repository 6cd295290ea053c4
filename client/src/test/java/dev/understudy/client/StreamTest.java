package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.failureOf;
import static dev.understudy.client.Outcomes.oneShot;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Headers;
import dev.understudy.http.Response;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StreamTest {
  private static final String CHUNKED = "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n";

  private RawOrigin origin;
  private Client client;

  @BeforeEach
  void start() throws IOException {
    origin = new RawOrigin();
    client = Client.builder().baseUrl(origin.url()).build();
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

  private static String chunk(String text) {
    return Integer.toHexString(text.length()) + "\r\n" + text + "\r\n";
  }

  @Test
  void theHeadComesBeforeTheBodyAndTheTrailersAfterIt() throws Exception {
    CompletableFuture<Response> call = client.url("/").stream();
    RawSocket socket = answer(CHUNKED + "\r\n");
    Response response = await(call);
    socket.send(chunk("ab") + chunk("c") + "0\r\nX-Sum: 3\r\n\r\n");
    assertThat(await(response.body().fold("", (text, piece) -> text + UTF_8.decode(piece))))
        .isEqualTo("abc");
    assertThat(response.body().trailers().first("X-Sum")).contains("3");
  }

  @Test
  void aStreamIsOneShotEvenIfItCameWhole() throws Exception {
    CompletableFuture<Response> call = client.url("/").stream();
    answer("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nhi");
    Body body = await(call).body();
    assertThat(body.isRepeatable()).isFalse();
    assertThat(body.text()).isEqualTo("hi");
    assertThatThrownBy(body::text).hasMessageContaining("read already");
  }

  @Test
  void aStreamIsSavedWithProgress(@TempDir Path folder) throws Exception {
    AtomicLong progress = new AtomicLong();
    CompletableFuture<Path> saved =
        client.url("/").stream()
            .thenCompose(response -> response.body().saveTo(folder.resolve("out"), progress::set));
    answer(CHUNKED + "\r\n" + chunk("x".repeat(300_000)) + "0\r\n\r\n");
    assertThat(await(saved)).hasSize(300_000);
    assertThat(progress).hasValue(300_000);
  }

  @Test
  void aStreamCanBeAHandlersAnswerWithoutItsHopByHopHeaders() throws Exception {
    Client outer = Client.builder().decompress(false).build(request -> client.url("/").stream());
    CompletableFuture<Response> call = outer.url("/").get();
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(zipped)) {
      out.write("hello".getBytes(UTF_8));
    }
    answer(
            "HTTP/1.1 201 Made\r\nConnection: close, X-Hop\r\nX-Hop: 1\r\nKeep-Alive: timeout=5\r\nX-Kept: 1\r\nContent-Encoding: gzip\r\nContent-Length: "
                + zipped.size()
                + "\r\n\r\n")
        .send(zipped.toByteArray());
    Response response = await(call);
    assertThat(response.statusText()).isEqualTo("Made");
    assertThat(response.headers())
        .isEqualTo(Headers.of("X-Kept", "1", "Transfer-Encoding", "chunked"));
    assertThat(response.body().text()).isEqualTo("hello");
  }

  @Test
  void closingAnUnreadStreamFreesItsConnection() throws Exception {
    CompletableFuture<Response> call = client.url("/").stream();
    RawSocket socket = answer(CHUNKED + "Content-Encoding: gzip\r\n\r\n");
    await(call).close();
    assertThat(socket.readToEnd()).isEmpty();
  }

  @Test
  void cancellingAFoldFreesItsConnection() throws Exception {
    CountDownLatch reading = new CountDownLatch(1);
    CompletableFuture<Integer> folded =
        client.url("/").stream()
            .thenCompose(
                response ->
                    response
                        .body()
                        .fold(
                            0,
                            (none, piece) -> {
                              reading.countDown();
                              return none;
                            }));
    RawSocket socket = answer(CHUNKED + "\r\n" + chunk("a"));
    assertThat(reading.await(20, TimeUnit.SECONDS)).isTrue();
    folded.cancel(true);
    assertThat(socket.readToEnd()).isEmpty();
  }

  @Test
  void cancellingBeforeTheHeadHangsUp() throws Exception {
    CompletableFuture<Integer> status = client.url("/").stream().thenApply(Response::status);
    RawSocket socket = answer("");
    status.cancel(true);
    assertThat(socket.readToEnd()).isEmpty();
  }

  @Test
  void aStreamThatAFailingFilterDropsIsFreed() throws Exception {
    CompletableFuture<Response> call =
        client
            .url("/")
            .filter(
                (request, next) ->
                    next.handle(request)
                        .thenApply(
                            response -> {
                              throw new IllegalStateException("dropped");
                            }))
            .stream();
    RawSocket socket = answer(CHUNKED + "\r\n");
    assertThat(failureOf(call)).hasMessage("dropped");
    assertThat(socket.readToEnd()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "HTTP/1.1 200 OK\r\nContent-Length: 10\r\n\r\nhalf",
        CHUNKED + "\r\n4\r\nhalf\r\n"
      })
  void aBodyCutShortIsAFailure(String sent) throws Exception {
    CompletableFuture<Response> buffered = client.url("/").get();
    answer(sent).close();
    assertThat(failureOf(buffered))
        .isInstanceOf(ConnectionLostException.class)
        .hasMessageContaining("cut short");
    CompletableFuture<Response> streamed = client.url("/").stream();
    answer(sent).close();
    assertThat(failureOf(await(streamed).buffer())).isInstanceOf(ConnectionLostException.class);
  }

  @Test
  void eventsArriveOneByOneUntilTheCallerHangsUp() throws Exception {
    BlockingQueue<ServerSentEvent> events = new LinkedBlockingQueue<>();
    CompletableFuture<Void> call = client.url("/").events(events::add);
    RawSocket socket = origin.accept();
    assertThat(socket.readHead()).contains("Accept: text/event-stream");
    socket.send(
        CHUNKED
            + "Content-Type: text/event-stream; charset=utf-8\r\n\r\n"
            + chunk("data: one\n\n"));
    assertThat(events.poll(20, TimeUnit.SECONDS).data()).isEqualTo("one");
    socket.send(chunk("event: tick\ndata: two\r\r"));
    assertThat(events.poll(20, TimeUnit.SECONDS).type()).isEqualTo("tick");
    call.cancel(true);
    assertThat(socket.readToEnd()).isEmpty();
  }

  @Test
  void anAnswerThatIsNoEventStreamIsRefused() {
    assertThat(
            failureOf(
                Client.of(request -> completedFuture(Response.ok(Body.html("<p>"))))
                    .url("/")
                    .events(event -> {})))
        .isInstanceOf(BodyFormatException.class)
        .hasMessageContaining("text/html");
    assertThat(
            failureOf(
                Client.of(request -> completedFuture(Response.of(429, oneShot("slow down"))))
                    .url("/")
                    .events(event -> {})))
        .isInstanceOfSatisfying(
            UnexpectedStatusException.class,
            refusal -> assertThat(refusal.response().body().text()).isEqualTo("slow down"));
  }

  @Test
  void waitingOnAnIoThreadFailsAtOnce() throws Exception {
    CompletableFuture<Response> chain =
        client
            .url("/")
            .get()
            .thenApply(
                first -> {
                  CompletableFuture<Response> second = client.url("/").get();
                  try {
                    return second.join();
                  } finally {
                    second.cancel(true);
                  }
                });
    answer("HTTP/1.1 204 No Content\r\n\r\n");
    assertThat(failureOf(chain)).hasMessageContaining("would block the I/O thread");
  }
}
