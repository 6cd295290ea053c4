package dev.understudy.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.stubs.Is;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.WebSocketMessage;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.java_websocket.WebSocket;
import org.java_websocket.drafts.Draft_6455;
import org.java_websocket.extensions.permessage_deflate.PerMessageDeflateExtension;
import org.java_websocket.handshake.ClientHandshake;
import org.java_websocket.protocols.Protocol;
import org.java_websocket.server.WebSocketServer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Chromium's WebSocket is recorded and replayed, and the dashboard shows its messages. */
class WebSocketBrowserTest extends DashboardBaseTest {
  /** Sends a message after each that it hears, and gives all that it has heard at the close. */
  private static final String TALK =
      """
      const [url, messages, done] = arguments;
      const socket = new WebSocket(url, ['feed.v1']);
      const heard = [];
      socket.onmessage = (event) => {
        heard.push(event.data);
        socket.send(messages.shift());
      };
      socket.onclose = (event) =>
        done([socket.extensions.split(';')[0], socket.protocol, ...heard, `${event.code} ${event.reason}`]);
      """;

  private static final class Compressing extends WebSocketServer {
    final CompletableFuture<Integer> port = new CompletableFuture<>();

    Compressing() {
      super(
          new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
          1,
          List.of(
              new Draft_6455(
                  List.of(new PerMessageDeflateExtension()), List.of(new Protocol("feed.v1")))));
    }

    @Override
    public void onStart() {
      port.complete(getPort());
    }

    @Override
    public void onOpen(WebSocket socket, ClientHandshake handshake) {
      socket.send("welcome");
    }

    @Override
    public void onMessage(WebSocket socket, String text) {
      if (text.equals("bye")) {
        socket.close(4001, "done");
      } else {
        socket.send("re " + text);
      }
    }

    @Override
    public void onClose(WebSocket socket, int code, String reason, boolean remote) {}

    @Override
    public void onError(WebSocket socket, Exception failure) {
      port.completeExceptionally(failure);
    }
  }

  private static List<String> talk(int port, String... messages) {
    return ((List<?>)
            driver()
                .executeAsyncScript(TALK, "ws://127.0.0.1:" + port + "/feed", List.of(messages)))
        .stream().map(String::valueOf).toList();
  }

  /** A page of the loopback address may open its sockets. */
  private void openPage() {
    serve("{'request': {'url': '/'}, 'response': {'body': 'page'}}");
    browser.goTo(server.url() + "/");
  }

  @Test
  void aCompressedConversationIsRecordedAndReplayed(@TempDir Path folder) throws Exception {
    openPage();
    String text = "d\u00e9j\u00e0 vu ".repeat(5000);
    Compressing service = new Compressing();
    service.start();
    try (Cli recorder =
        Cli.server(
            "record",
            folder,
            "--target",
            "http://127.0.0.1:" + service.port.get(20, TimeUnit.SECONDS))) {
      assertThat(talk(recorder.port(), text, "bye"))
          .containsExactly("permessage-deflate", "feed.v1", "welcome", "re " + text, "4001 done");
    } finally {
      service.stop();
    }
    try (Cli replay =
        Cli.server(
            "serve",
            folder,
            "--websocket-max-text-message-size",
            "60000",
            "--websocket-idle-timeout",
            "60000")) {
      assertThat(talk(replay.port(), text, "bye"))
          .containsExactly("", "feed.v1", "welcome", "re " + text, "4001 done");
      assertThat(talk(replay.port(), text + text))
          .endsWith("1009 A message is over the limit of 60000 bytes");
    }
  }

  @Test
  void theDashboardShowsMessagesWithoutTheirSecrets() {
    openPage();
    server
        .stubs()
        .webSockets(Match.get("/feed"))
        .onOpen(WebSocketMessage.text("<b>welcome"))
        .onMessage(Is.containing("password"), WebSocketMessage.close(4001, "done"));
    talk(server.port(), "{\"password\":\"Invented7Secret\"}");
    open("traffic");
    chooseCall("/feed");
    browser.waitForText("#messages", "close 4001 done");
    assertThat(texts("#messages dd").get(0)).isEqualTo("<b>welcome");
    assertThat(texts("#messages dd").get(1)).contains("password").doesNotContain("Invented7Secret");
    all("#reveal").get(0).click();
    browser.waitForText("#messages", "Invented7Secret");
  }
}
