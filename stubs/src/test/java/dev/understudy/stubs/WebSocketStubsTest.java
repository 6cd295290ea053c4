package dev.understudy.stubs;

import static dev.understudy.stubs.WebSocketMessage.binary;
import static dev.understudy.stubs.WebSocketMessage.close;
import static dev.understudy.stubs.WebSocketMessage.template;
import static dev.understudy.stubs.WebSocketMessage.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.testing.RawSocket;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Hand-written WebSocket stubs, called by the JDK's client and by raw sockets. */
class WebSocketStubsTest {
  private static final Duration PATIENCE = Duration.ofSeconds(20);
  private static final Match CHAT = Match.get("/chat");

  private Served served = new Served();

  @AfterEach
  void stop() {
    served.close();
  }

  private void restart(Stubs.Builder builder) {
    served.close();
    served = new Served(builder);
  }

  private JdkSocket connect(String path) {
    return new JdkSocket(served.server.url() + path);
  }

  private RawSocket connectRaw() throws IOException {
    RawSocket socket = RawSocket.connect(served.server.port());
    socket.send(
        """
        GET /chat HTTP/1.1\r
        Host: 127.0.0.1\r
        Connection: Upgrade\r
        Upgrade: websocket\r
        Sec-WebSocket-Version: 13\r
        Sec-WebSocket-Key: dGhlIHNhbXBsZSBub25jZQ==\r
        \r
        """);
    // The example of RFC 6455, section 1.3.
    assertThat(socket.readHead()).contains("s3pPLMBiTxaQ9kYGzzhZRbK+xOo=");
    return socket;
  }

  @Test
  void javaStubsSendsWaitsAndVerifies() throws Exception {
    Stubs stubs = served.stubs;
    // docs:start websocket-stub
    WebSockets chat =
        stubs
            .webSockets(Match.get("/chat"))
            .onOpen(text("welcome"))
            .onMessage(Is.containing("say"), template("you said {{jsonPath message.body '$.say'}}"))
            .onMessage(Is.equalTo("bye"), close(4001, "done"));
    // docs:end websocket-stub
    try (JdkSocket client = connect("/chat")) {
      assertThat(client.say("{\"say\":\"hi\"}").next(2)).containsExactly("welcome", "you said hi");
      // docs:start websocket-verify
      chat.awaitOpen(Duration.ofSeconds(5)).send(text("news"));

      WebSocketMessage said = chat.await(Is.containing("say"), Duration.ofSeconds(5));
      chat.verify(0, Is.equalTo("bye"));
      stubs.verifyNoMisses();
      // docs:end websocket-verify
      assertThat(said.text()).isEqualTo("{\"say\":\"hi\"}");
      assertThat(client.say("bye").next(2)).containsExactly("news", "close 4001 done");
      assertThat(chat.received()).containsExactly(said, text("bye"));
      assertThat(chat.send(text("late"))).isZero();
    }
  }

  @Test
  void bytesAndBracesAreSentAsTheyAre() throws Exception {
    served
        .stubs
        .webSockets(CHAT)
        .onMessage(
            Is.equalTo(new byte[] {-1, 0}), binary(new byte[] {-2}), text("{{\u00e9}}"), text(""));
    try (JdkSocket client = connect("/chat")) {
      assertThat(client.say(new byte[] {-1, 0}).next(3)).containsExactly("0xfe", "{{\u00e9}}", "");
    }
  }

  @Test
  void theFileOfTheGuideWorks(@TempDir Path folder) throws Exception {
    String guide =
        Files.readString(Path.of(System.getProperty("project.root"), "docs/websockets.md"));
    Served.write(
        folder, "message-mappings/chat.yaml", guide.split("```yaml\n", -1)[1].split("```", -1)[0]);
    restart(Stubs.builder().root(folder));
    try (JdkSocket client = connect("/chat")) {
      assertThat(client.say("{\"say\":\"hi\"}").say("bye").next(3))
          .containsExactly("welcome", "you said hi", "close 4001 done");
    }
    assertThat(served.problems).isEmpty();
  }

  @Test
  void aTemplateInsideAnObjectStaysInItsJsonString(@TempDir Path folder) throws Exception {
    Served.write(
        folder,
        "message-mappings/echo.yaml",
        """
        trigger: {type: message}
        actions: [{type: send, message: {body: {data: {echo: ["{{message.body}}", 1]}}}}]
        """);
    restart(Stubs.builder().root(folder));
    try (JdkSocket client = connect("/chat")) {
      assertThat(client.say("a\"b").next())
          .isEqualToIgnoringWhitespace("{\"echo\":[\"a\\\"b\",1]}");
    }
  }

  @Test
  void failedVerificationsSayWhatCame() throws Exception {
    WebSockets chat = served.stubs.webSockets(CHAT).onMessage(Is.equalTo("ping"), text("pong"));
    assertThatThrownBy(() -> chat.awaitOpen(Duration.ZERO)).hasMessageContaining("none is open");
    try (JdkSocket client = connect("/chat")) {
      assertThat(client.say("pang").say("ping").next()).isEqualTo("pong");
    }
    assertThatThrownBy(() -> chat.verify(1, Is.equalTo("pong")))
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll("found 0", "pang");
    assertThatThrownBy(() -> chat.await(Is.equalTo("x"), Duration.ZERO))
        .hasMessageContaining("pang");
    assertThatThrownBy(served.stubs::verifyNoMisses)
        .hasMessageContainingAll("Missed a message on /chat: pang", "nearest stub", "ping");
    assertThat(served.stubs.webSockets(Match.get("/other")).received()).isEmpty();
    served.stubs.reset();
    served.stubs.verifyNoMisses();
  }

  @Test
  void aJournalThatHasDroppedMessagesCannotVerify() throws Exception {
    restart(Stubs.builder().journalEntries(2));
    WebSockets chat = served.stubs.webSockets(CHAT).onMessage(Is.matching(".*"), text("ok"));
    try (JdkSocket client = connect("/chat")) {
      client.say("a").say("b").next(2);
    }
    assertThatThrownBy(() -> chat.verify(0, Is.equalTo("a"))).hasMessageContaining("dropped");
  }

  @Test
  void aStubWithEventsDoesNotKeepWebSocketsFromOpening() {
    served.stubs.on(Match.get("/events")).events().send("a").end();
    try (JdkSocket client = connect("/chat")) {
      assertThat(served.stubs.webSockets(CHAT).awaitOpen(PATIENCE).send(text("hi"))).isOne();
      assertThat(client.socket.isInputClosed()).isFalse();
    }
  }

  @Test
  void aMessageOverItsBoundClosesTheConnectionEvenInFragments() throws Exception {
    restart(Stubs.builder().webSocketTextBytes(10).webSocketBinaryBytes(100));
    served.stubs.webSockets(CHAT).onMessage(Is.matching("(?s).*"), text("ok"));
    try (JdkSocket client = connect("/chat")) {
      assertThat(client.say("0123456789").say(new byte[100]).next(2)).containsOnly("ok");
      client.socket.sendText("012345", false).join();
      assertThat(client.say("678910").next())
          .isEqualTo("close 1009 A message is over the limit of 10 bytes");
    }
  }

  @Test
  void aPingBetweenFragmentsIsAnswered() throws Exception {
    served.stubs.webSockets(CHAT).onMessage(Is.equalTo("ab"), text("whole"));
    try (JdkSocket client = connect("/chat")) {
      client.socket.sendText("a", false).join();
      client.socket.sendPing(ByteBuffer.wrap(new byte[] {'p'})).join();
      assertThat(client.say("b").next(2)).containsExactly("pong p", "whole");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "810161, 1002, an unmasked frame",
    "c1810000000061, 1002, a reserved bit",
    "838000000000, 1002, a reserved opcode",
    "808000000000, 1002, a continuation of nothing",
    "098000000000, 1002, a fragmented ping",
    "88820000000003ed, 1002, a close code that is never sent",
    "818100000000ff, 1007, text that is not UTF-8",
    "82ff000000010000000000000000, 1009, a frame of 4 GiB"
  })
  void aBrokenFrameGetsItsCloseCode(String hex, int code, String what) throws Exception {
    try (RawSocket socket = connectRaw()) {
      String close = socket.send(HexFormat.of().parseHex(hex)).read(4);
      assertThat((int) close.charAt(0)).as(what).isEqualTo(0x88);
      assertThat(close.charAt(2) * 256 + close.charAt(3)).as(what).isEqualTo(code);
    }
  }

  @Test
  void aClientThatReadsNothingHoldsTheSenderBackUntilItIsDropped() throws Exception {
    HandScheduler clock = new HandScheduler();
    restart(Stubs.builder().scheduler(clock));
    WebSockets chat = served.stubs.webSockets(CHAT);
    WebSocketMessage big = binary(new byte[100_000]);
    try (RawSocket unread = connectRaw()) {
      chat.awaitOpen(PATIENCE);
      AtomicInteger sent = new AtomicInteger();
      CompletableFuture<Void> sender =
          CompletableFuture.runAsync(
              () -> {
                while (sent.incrementAndGet() < 2000 && chat.send(big) == 1) {
                  // Each round sends one message.
                }
              },
              Threads.workers());
      clock.runNext();
      sender.get(20, TimeUnit.SECONDS);
      assertThat(sent.get()).isLessThan(2000);
      assertThat(Served.next(served.problems)).contains("was dropped: it read nothing");
      assertThat(unread.readToEnd().length()).isLessThan(sent.get() * 100_000);
    }
  }

  @Test
  void anIdleConnectionIsClosed() throws Exception {
    restart(Stubs.builder().webSocketIdleTimeout(Duration.ofMillis(50)));
    try (JdkSocket client = connect("/chat")) {
      assertThat(client.next()).startsWith("close 1001 Idle for");
    }
  }
}
