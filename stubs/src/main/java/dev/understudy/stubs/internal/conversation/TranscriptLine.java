package dev.understudy.stubs.internal.conversation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.stream.Sources;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.values.RecordedValues;
import dev.understudy.transport.StreamMessage;
import java.util.Base64;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One message of a recorded conversation. A transcript is a file of these, as JSON Lines.
 *
 * @param at the milliseconds since the conversation began
 * @param values what may be different in a client's message on replay
 */
public record TranscriptLine(
    long at, boolean fromClient, StreamMessage message, RecordedValues values) {
  /** The line with its line end. A message of compact JSON is written as that, to be readable. */
  public byte[] encode() {
    Map<String, Object> json = Json.object("at", at, "from", fromClient ? "client" : "server");
    if (message.isClose()) {
      json.putAll(Json.object("close", message.code(), "reason", message.asText()));
    } else if (message.kind() == StreamMessage.Kind.BINARY) {
      json.put("base64", Base64.getEncoder().encodeToString(message.data()));
      json.putAll(Json.object("compressed", message.isCompressed() ? true : null));
    } else {
      String text = message.asText();
      Object tree = treeOf(message);
      boolean isCompact = tree != null && Json.write(tree).equals(text);
      json.putAll(isCompact ? Json.object("json", tree) : Json.object("text", text));
    }
    if (!values.isEmpty()) {
      json.put("values", values.toJson());
    }
    return (Json.write(json) + "\n").getBytes(UTF_8);
  }

  /** The JSON object or array that a short text message holds, if it holds one. */
  static @Nullable Object treeOf(StreamMessage message) {
    byte[] data = message.data();
    if (message.kind() != StreamMessage.Kind.TEXT
        || data.length == 0
        || data.length > Sources.PIECE
        || (data[0] != '{' && data[0] != '[')) {
      return null;
    }
    try {
      return Json.readStrict(message.asText(), Limits.defaults().with(Limit.NESTING, 100));
    } catch (DefinitionException notJson) {
      return null;
    }
  }

  /**
   * Reads a line.
   *
   * @throws IllegalArgumentException if it is malformed
   */
  static TranscriptLine decode(String text) {
    DefinitionNode line = DefinitionNode.of(Json.readStrict(text, Limits.defaults()));
    line.allowOnly(
        "at", "from", "text", "json", "base64", "compressed", "close", "reason", "values");
    StreamMessage message;
    if (line.has("close")) {
      message = StreamMessage.close(line.get("close").integer(), line.get("reason").text(""));
    } else if (line.has("base64")) {
      message =
          StreamMessage.binary(
              Base64.getDecoder().decode(line.get("base64").text()),
              line.get("compressed").bool(false));
    } else {
      message =
          StreamMessage.text(
              line.has("json") ? Json.write(line.get("json").value()) : line.get("text").text());
    }
    return new TranscriptLine(
        line.get("at").longValue(0),
        line.get("from").oneOf("client", "server").equals("client"),
        message,
        RecordedValues.read(line.get("values")));
  }
}
