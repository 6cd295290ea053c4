package dev.understudy.stubs;

import dev.understudy.stubs.internal.conversation.MessageMasking;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.transport.StreamMessage;
import dev.understudy.transport.websocket.WebSocketFrames;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A whole message on a WebSocket: text, bytes or a close. Immutable. */
public final class WebSocketMessage {
  final StreamMessage content;
  private final boolean isTemplate;

  WebSocketMessage(StreamMessage content, boolean isTemplate) {
    this.content = content;
    this.isTemplate = isTemplate;
  }

  /** A text message, sent as it is. */
  public static WebSocketMessage text(String text) {
    return new WebSocketMessage(StreamMessage.text(text), false);
  }

  /**
   * A text message that a stub fills in from {@code message.body} and the opening {@code request}.
   * {@link WebSockets#send} sends it as it is.
   */
  public static WebSocketMessage template(String template) {
    return new WebSocketMessage(StreamMessage.text(template), true);
  }

  /** A binary message with a copy of these bytes. */
  public static WebSocketMessage binary(byte[] bytes) {
    return new WebSocketMessage(StreamMessage.binary(bytes.clone(), false), false);
  }

  /**
   * The close of the connection. A reason of over 123 bytes is cut, and the code 1006 drops the
   * connection without a close frame.
   *
   * @throws IllegalArgumentException if the code is not one that a close may have
   */
  public static WebSocketMessage close(int code, String reason) {
    if (!WebSocketFrames.isCloseCode(code)) {
      throw new IllegalArgumentException(WebSocketFrames.CLOSE_CODES + ", unlike " + code);
    }
    return new WebSocketMessage(StreamMessage.close(code, reason), false);
  }

  /** Whether it is a binary message. */
  public boolean isBinary() {
    return content.kind() == StreamMessage.Kind.BINARY;
  }

  /** Its data, or a close's reason, read as UTF-8. */
  public String text() {
    return content.asText();
  }

  /** A copy of its data. */
  public byte[] bytes() {
    return content.data().clone();
  }

  /** The action of a message stub that sends it. */
  Map<String, Object> toAction() {
    if (content.isClose()) {
      return Json.object("type", "close", "code", content.code(), "reason", text());
    }
    Map<String, Object> body =
        isBinary() || (!isTemplate && text().contains("{{"))
            ? Json.object(
                "base64Data",
                Base64.getEncoder().encodeToString(content.data()),
                "format",
                isBinary() ? "binary" : "text")
            : Json.object("data", text());
    return Json.object("type", "send", "message", Json.object("body", body));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof WebSocketMessage that
        && isTemplate == that.isTemplate
        && content.kind() == that.content.kind()
        && content.code() == that.content.code()
        && Arrays.equals(content.data(), that.content.data());
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(content.data());
  }

  /** Its start, with credentials masked. */
  @Override
  public String toString() {
    return (content.isClose() ? "close " + content.code() + " " : "")
        + MessageMasking.brief(content);
  }
}
