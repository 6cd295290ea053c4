package dev.understudy.transport.websocket;

import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.transport.StreamMessage;
import dev.understudy.transport.Tunnel;
import java.nio.ByteBuffer;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Reads the messages of a WebSocket between two other parties, from copies of its bytes.
 * Thread-safe; the listener's methods never overlap.
 */
public final class WebSocketTap {
  /** Hears a conversation. Pings are left out. */
  public interface Listener {
    void message(boolean fromClient, StreamMessage message);

    /** Called once, and last. With a problem, the conversation goes on unheard. */
    void ended(@Nullable String problem);
  }

  private final WebSocketReader client;
  private final WebSocketReader server;
  private final Listener listener;
  private int closes;
  private boolean clientEnded;
  private boolean ended;

  public WebSocketTap(Response opened, WebSocketReader.Bounds bounds, Listener listener) {
    boolean compressed = WebSocketHandshake.isCompressed(opened.headers());
    this.client = new WebSocketReader(true, compressed, bounds);
    this.server = new WebSocketReader(false, compressed, bounds);
    this.listener = listener;
  }

  /** The response with both directions passed through {@code watch}, the client's with true. */
  public static Response around(Response opened, BiFunction<Boolean, Body, Body> watch) {
    Tunnel tunnel = opened.attribute(Tunnel.KEY).orElseThrow();
    return opened
        .withBody(watch.apply(false, opened.body()))
        .withHeaders(opened.headers())
        .withAttribute(Tunnel.KEY, fromClient -> tunnel.connect(watch.apply(true, fromClient)));
  }

  public synchronized void piece(boolean fromClient, ByteBuffer piece) {
    WebSocketReader reader = fromClient ? client : server;
    reader.feed(piece);
    try {
      for (StreamMessage message = reader.next(); message != null; message = reader.next()) {
        if (message.kind() != StreamMessage.Kind.PING) {
          listener.message(fromClient, message);
        }
        if (message.isClose() && ++closes == 2) {
          end(null);
        }
      }
    } catch (WebSocketViolation e) {
      end(Futures.describe(e));
    }
  }

  /** One direction has no more bytes; {@code left} says that its reader gave up. */
  public synchronized void directionEnded(boolean fromClient, boolean left) {
    if (fromClient) {
      clientEnded |= !left;
      return;
    }
    if (!ended && closes == 0 && !left && !clientEnded) {
      listener.message(false, StreamMessage.close(WebSocketFrames.DROPPED, ""));
    }
    end(null);
  }

  /** Stops listening. */
  public synchronized void end(@Nullable String problem) {
    if (!ended) {
      ended = true;
      client.close();
      server.close();
      listener.ended(problem);
    }
  }
}
