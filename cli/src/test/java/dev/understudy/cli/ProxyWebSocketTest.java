package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.java_websocket.handshake.ClientHandshake;
import org.java_websocket.server.WebSocketServer;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The JDK's WebSocket client talks to Java-WebSocket's server through each command. */
class ProxyWebSocketTest {
  private static final class Echo extends WebSocketServer {
    final CompletableFuture<Integer> port = new CompletableFuture<>();

    Echo() {
      super(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 1);
    }

    @Override
    public void onStart() {
      port.complete(getPort());
    }

    @Override
    public void onOpen(org.java_websocket.WebSocket socket, ClientHandshake handshake) {
      socket.send("welcome to " + handshake.getResourceDescriptor());
    }

    @Override
    public void onMessage(org.java_websocket.WebSocket socket, String text) {
      socket.send(text);
    }

    @Override
    public void onClose(
        org.java_websocket.WebSocket socket, int code, String reason, boolean remote) {}

    @Override
    public void onError(org.java_websocket.WebSocket socket, Exception failure) {
      port.completeExceptionally(failure);
    }
  }

  private static final class Inbox implements WebSocket.Listener {
    private final BlockingQueue<String> messages = new LinkedBlockingQueue<>();
    private final StringBuilder partial = new StringBuilder();

    @Override
    public CompletionStage<?> onText(WebSocket socket, CharSequence text, boolean last) {
      partial.append(text);
      if (last) {
        messages.add(partial.toString());
        partial.setLength(0);
      }
      socket.request(1);
      return null;
    }

    @Override
    public CompletionStage<?> onClose(WebSocket socket, int code, String reason) {
      messages.add("closed " + code);
      return null;
    }

    String next() throws InterruptedException {
      return messages.poll(20, TimeUnit.SECONDS);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"proxy", "serve", "record"})
  void messagesFlowBothWaysAndOnlyRecordSavesThem(String command, @TempDir Path folder)
      throws Exception {
    Echo echo = new Echo();
    echo.start();
    List<String> arguments =
        new ArrayList<>(
            List.of(
                command,
                "--target",
                "http://127.0.0.1:" + echo.port.get(20, TimeUnit.SECONDS) + "/v1",
                "--rewrite-urls",
                "--cors",
                "*"));
    if (!command.equals("proxy")) {
      arguments.add(folder.toString());
    }
    try (Cli proxy = Cli.server(arguments.toArray())) {
      Inbox inbox = new Inbox();
      WebSocket socket =
          HttpClient.newHttpClient()
              .newWebSocketBuilder()
              .buildAsync(URI.create("ws://127.0.0.1:" + proxy.port() + "/chat"), inbox)
              .get(20, TimeUnit.SECONDS);
      assertThat(inbox.next()).isEqualTo("welcome to /v1/chat");
      for (String text : List.of(proxy.url(), "\u00e9".repeat(500_000))) {
        socket.sendText(text, true).get(20, TimeUnit.SECONDS);
        assertThat(inbox.next()).isEqualTo(text);
      }
      socket.sendClose(4000, "bye");
      assertThat(inbox.next()).isEqualTo("closed 4000");
    } finally {
      echo.stop();
    }
    try (Stream<Path> files = Files.walk(folder)) {
      assertThat(files.filter(file -> file.toString().endsWith(".jsonl")))
          .hasSize(command.equals("record") ? 1 : 0);
    }
  }
}
