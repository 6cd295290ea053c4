package dev.understudy.stubs.internal.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.understudy.stubs.internal.json.DefinitionNode;
import java.nio.charset.Charset;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;

/** Reads WireMock 4's {@code body} object as the older keys that say the same. */
public final class BodyObjects {
  private BodyObjects() {}

  /** A response or webhook whose {@code body}, if it has one, is not an object. */
  public static DefinitionNode flatten(DefinitionNode message) {
    DefinitionNode body = message.get("body");
    if (!body.isObject()) {
      return message;
    } else if (!body.has("data") && !body.has("base64Data") && !body.has("filePath")) {
      throw body.problem(
          "expected text, or an object with 'data', 'base64Data' or 'filePath'; JSON goes under 'jsonBody'");
    }
    // The format and the compression describe the bytes, and change nothing that is sent.
    body.allowOnly(
        "data", "base64Data", "filePath", "charset", "format", "encoding", "compression");
    Map<String, Object> flat = new LinkedHashMap<>(message.map());
    flat.remove("body");
    DefinitionNode data = body.get("data");
    Charset charset = charsetOf(body.get("charset"));
    if (data.isObject() || data.isList()) {
      flat.put("jsonBody", requireNonNull(data.value()));
    } else if (data.isPresent() && charset.equals(UTF_8)) {
      flat.put("body", data.text());
    } else if (data.isPresent()) {
      flat.put("base64Body", Base64.getEncoder().encodeToString(data.text().getBytes(charset)));
    } else if (body.has("base64Data")) {
      flat.put("base64Body", body.get("base64Data").text());
    } else {
      flat.put("bodyFileName", body.get("filePath").text());
    }
    return DefinitionNode.of(flat);
  }

  private static Charset charsetOf(DefinitionNode name) {
    String text = name.text("UTF-8");
    try {
      Charset charset = Charset.forName(text);
      if (charset.canEncode()) {
        return charset;
      }
    } catch (IllegalArgumentException unknown) {
      // Refused below.
    }
    throw name.problem("text cannot be written in the charset '" + text + "'");
  }
}
