package dev.understudy.stubs;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.CallerConnection;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.stubs.internal.record.RecordingRules;
import dev.understudy.stubs.internal.record.RecordingSession;
import dev.understudy.testing.Feed;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How long recording and replay wait for a gRPC client's messages, on a clock that stands. */
class GrpcOpeningTest {
  private static final CallerConnection HTTP2 =
      new CallerConnection() {
        @Override
        public InetSocketAddress remoteAddress() {
          return new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
        }

        @Override
        public InetSocketAddress localAddress() {
          return remoteAddress();
        }

        @Override
        public String version() {
          return "HTTP/2";
        }

        @Override
        public boolean usedAbsoluteForm() {
          return false;
        }

        @Override
        public void sendInterim(Response interim) {}
      };

  private final HandScheduler clock = new HandScheduler();
  @TempDir Path folder;
  private RecordingSession session;

  @BeforeEach
  void startRecording() throws IOException {
    RecordingRules rules = new RecordingRules(SecretNames.DEFAULT, false, List.of(), false);
    session = new RecordingSession(folder, rules, false, result -> {}, clock);
  }

  @AfterEach
  void stopRecording() {
    session.close();
  }

  @Test
  void aMessageThatCrossesTheServicesHeadStillFindsItsCall() throws Exception {
    recordCrossing("a", "for a");
    recordCrossing("b", "for b");

    try (Stubs stubs = load()) {
      assertThat(text(stubs.handle(call(Body.text(frame("b")))))).isEqualTo(frame("for b"));
    }
  }

  @Test
  void aClientThatWaitsForTheHeadGetsItAfterAQuarterOfASecond() throws Exception {
    CompletableFuture<Response> answer = record(Body.stream(new Feed()), speaksFirst("welcome"));
    assertThat(answer).isNotDone();

    assertThat(clock.runNext()).isEqualTo(250);

    assertThat(text(answer)).isEqualTo(frame("welcome"));
    try (Stubs stubs = load()) {
      assertThat(text(stubs.handle(call(Body.stream(new Feed()))))).isEqualTo(frame("welcome"));
    }
  }

  @Test
  void aClientHasASecondToGoOnToALongerOpening() throws Exception {
    recordCrossing("a", "short");
    text(
        record(
            Body.text(frame("a") + frame("b")),
            request -> request.body().buffer().thenApply(whole -> answer("long"))));
    clock.tasks.clear();

    try (Stubs stubs = load()) {
      Feed goesOn = new Feed();
      CompletionStage<Response> longer = stubs.handle(call(Body.stream(goesOn)));
      goesOn.send(frame("a"));
      Served.next(clock.tasks);
      goesOn.send(frame("b")).end();
      assertThat(text(longer)).isEqualTo(frame("long"));

      Feed waits = new Feed();
      CompletionStage<Response> shorter = stubs.handle(call(Body.stream(waits)));
      waits.send(frame("a"));
      assertThat(clock.runNext()).isEqualTo(1000);
      assertThat(text(shorter)).isEqualTo(frame("short"));
    }
  }

  /** Records a call whose first message arrives while the service's head is held back. */
  private void recordCrossing(String message, String reply) throws Exception {
    Feed client = new Feed();
    CompletableFuture<Response> answer = record(Body.stream(client), speaksFirst(reply));
    HandScheduler.Task wait = Served.next(clock.tasks);
    client.send(frame(message));
    assertThat(text(answer)).isEqualTo(frame(reply));
    assertThat(wait.cancelled()).isDone();
    clock.tasks.clear();
  }

  private CompletableFuture<Response> record(Body sent, Handler service) {
    return session
        .record(call(sent), service, (response, result) -> response)
        .toCompletableFuture();
  }

  private Stubs load() {
    return Stubs.builder().root(folder).watch(false).scheduler(clock).build();
  }

  private static Handler speaksFirst(String reply) {
    return request -> {
      var unused = request.body().buffer();
      return completedFuture(answer(reply));
    };
  }

  private static Request call(Body messages) {
    return Request.of("POST", "/shop/Talk")
        .withBody(messages.withContentType("application/grpc"))
        .withAttribute(CallerConnection.KEY, HTTP2);
  }

  private static Response answer(String message) {
    return Response.ok(
        Body.text(frame(message))
            .withContentType("application/grpc")
            .withTrailers(() -> Headers.of("grpc-status", "0")));
  }

  private static String frame(String message) {
    return "\0\0\0\0" + (char) message.length() + message;
  }

  private static String text(CompletionStage<Response> answer) throws Exception {
    Body body = answer.toCompletableFuture().get(20, SECONDS).body();
    return body.buffer().toCompletableFuture().get(20, SECONDS).text();
  }
}
