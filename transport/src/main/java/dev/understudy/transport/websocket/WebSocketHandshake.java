package dev.understudy.transport.websocket;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.transport.Tunnel;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;

/** Recognizes and answers the opening handshake. */
public final class WebSocketHandshake {
  public static final String PROTOCOL = "Sec-WebSocket-Protocol";

  private static final String KEY = "Sec-WebSocket-Key";
  private static final String ACCEPT = "Sec-WebSocket-Accept";
  private static final String VERSION = "Sec-WebSocket-Version";
  private static final String EXTENSIONS = "Sec-WebSocket-Extensions";
  private static final String KEY_SUFFIX = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";

  private WebSocketHandshake() {}

  /** Whether the request asks for a WebSocket of the one version that is in use. */
  public static boolean isRequest(Request request) {
    Headers headers = request.headers();
    return headers.contains(KEY)
        && request.method().equals("GET")
        && headers.all(VERSION).equals(List.of("13"))
        && HttpSyntax.tokens(headers, "Upgrade").contains("websocket")
        && HttpSyntax.tokens(headers, "Connection").contains("upgrade");
  }

  /** Whether the response has opened a WebSocket, and carries its tunnel. */
  public static boolean isOpened(Response response) {
    return response.status() == 101
        && response.attribute(Tunnel.KEY).isPresent()
        && HttpSyntax.tokens(response.headers(), "Upgrade").contains("websocket");
  }

  /** The subprotocols that the request offers, the preferred one first. */
  public static List<String> offeredProtocols(Request request) {
    return request.headers().all(PROTOCOL).stream()
        .flatMap(value -> Stream.of(value.split(",")))
        .map(String::strip)
        .filter(name -> !name.isEmpty())
        .toList();
  }

  /** The headers that accept a request, added to the given ones. They agree to no extension. */
  public static Headers accept(Request request, Headers others) {
    try {
      byte[] proof =
          MessageDigest.getInstance("SHA-1")
              .digest((request.header(KEY).orElse("") + KEY_SUFFIX).getBytes(ISO_8859_1));
      return withoutConnectionState(others)
          .with("Connection", "Upgrade")
          .with("Upgrade", "websocket")
          .with(ACCEPT, Base64.getEncoder().encodeToString(proof));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("This JVM lacks SHA-1", e);
    }
  }

  /** A response's headers without those that hold for one connection only. */
  public static Headers withoutConnectionState(Headers headers) {
    return headers.without(ACCEPT).without(EXTENSIONS);
  }

  /** Whether a response's headers agree to compress messages (RFC 7692). */
  public static boolean isCompressed(Headers headers) {
    return headers.all(EXTENSIONS).stream().anyMatch(value -> value.contains("permessage-deflate"));
  }
}
