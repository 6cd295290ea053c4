package dev.understudy.stubs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;

/** The JDK's WebSocket client. It notes each message as text: binary in hex, and a close too. */
final class JdkSocket implements WebSocket.Listener, AutoCloseable {
  private static final HttpClient HTTP = HttpClient.newBuilder().build();

  final WebSocket socket;
  private final BlockingQueue<String> heard = new LinkedBlockingQueue<>();
  private final StringBuilder partial = new StringBuilder();

  JdkSocket(String httpUrl, String... protocols) {
    WebSocket.Builder builder = HTTP.newWebSocketBuilder();
    if (protocols.length > 0) {
      builder.subprotocols(protocols[0], Arrays.copyOfRange(protocols, 1, protocols.length));
    }
    socket = builder.buildAsync(URI.create(httpUrl.replaceFirst("http", "ws")), this).join();
  }

  JdkSocket say(String text) {
    socket.sendText(text, true).join();
    return this;
  }

  JdkSocket say(byte[] bytes) {
    socket.sendBinary(ByteBuffer.wrap(bytes), true).join();
    return this;
  }

  String next() throws InterruptedException {
    return Served.next(heard);
  }

  List<String> next(int count) throws InterruptedException {
    List<String> messages = new ArrayList<>();
    while (messages.size() < count) {
      messages.add(next());
    }
    return messages;
  }

  @Override
  public CompletionStage<?> onText(WebSocket from, CharSequence text, boolean last) {
    return note("", text, last, from);
  }

  @Override
  public CompletionStage<?> onBinary(WebSocket from, ByteBuffer data, boolean last) {
    byte[] bytes = new byte[data.remaining()];
    data.get(bytes);
    return note("0x", HexFormat.of().formatHex(bytes), last, from);
  }

  @Override
  public CompletionStage<?> onPong(WebSocket from, ByteBuffer data) {
    return note("pong ", UTF_8.decode(data), true, from);
  }

  @Override
  public CompletionStage<?> onClose(WebSocket from, int code, String reason) {
    return note("close ", (code + " " + reason).strip(), true, from);
  }

  @Override
  public void onError(WebSocket from, Throwable error) {
    heard.add("error " + error);
  }

  private CompletionStage<?> note(String kind, CharSequence part, boolean last, WebSocket from) {
    partial.append(part);
    if (last) {
      heard.add(kind + partial);
      partial.setLength(0);
    }
    from.request(1);
    return completedFuture(null);
  }

  @Override
  public void close() {
    socket.abort();
  }
}
