package dev.understudy.client.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.http.Body;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.Secrets;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Masks the secret fields in a small body, and leaves every other byte as it is, well-formed or
 * not.
 */
final class BodyMasks {
  private static final Pattern JSON_NAME = Pattern.compile("\"([^\"\\\\]{1,100}+)\"\\s*+:\\s*+");
  private static final Pattern XML_ELEMENT =
      Pattern.compile(
          "<(?:[\\w.-]{1,100}+:)?([\\w.-]{1,100}+)[^<>]*+(?<!/)>(<!\\[CDATA\\[.*?(?:]]>|\\z)|[^<]++)",
          Pattern.DOTALL);
  private static final Pattern XML_ATTRIBUTE =
      Pattern.compile("[\\s:]([\\w.-]{1,100}+)=[\"']((?<=\")[^\"]*+|[^']*+)");
  private static final Pattern PART =
      Pattern.compile(
          "; name=\"([^\"]{1,100}+)\".{0,1000}?\r\n\r\n(.*?)(?=\r\n--|\\z)", Pattern.DOTALL);

  private BodyMasks() {}

  static byte[] apply(Body body) {
    MediaType type = MediaType.of(body);
    String text = new String(body.bytes(), ISO_8859_1);
    if (type.isForm()) {
      text = Secrets.maskPairs(text);
    } else if (type.isXml()) {
      text = maskValues(XML_ATTRIBUTE, maskValues(XML_ELEMENT, text));
    } else {
      // JSON also travels in parts, and under other types.
      text = maskJson(type.isMultipart() ? maskValues(PART, text) : text);
    }
    return text.getBytes(ISO_8859_1);
  }

  /** Masks the pattern's second group wherever its first is the name of a secret. */
  private static String maskValues(Pattern field, String text) {
    StringBuilder out = new StringBuilder();
    int done = 0;
    for (Matcher found = field.matcher(text); found.find(); ) {
      if (Secrets.isSecretField(found.group(1))) {
        out.append(text, done, found.start(2)).append(Secrets.MASK);
        done = found.end(2);
      }
    }
    return out.append(text, done, text.length()).toString();
  }

  private static String maskJson(String text) {
    StringBuilder out = new StringBuilder();
    int done = 0;
    Matcher name = JSON_NAME.matcher(text);
    for (int from = 0; name.find(from); from = Math.max(done, name.end())) {
      if (Secrets.isSecretField(name.group(1))) {
        out.append(text, done, name.end()).append('"').append(Secrets.MASK).append('"');
        done = endOfJsonValue(text, name.end());
      }
    }
    return out.append(text, done, text.length()).toString();
  }

  private static int endOfJsonValue(String text, int start) {
    int depth = 0;
    boolean quoted = false;
    boolean escaped = false;
    for (int i = start; i < text.length(); i++) {
      char c = text.charAt(i);
      if (quoted) {
        quoted = escaped || c != '"';
        escaped = !escaped && c == '\\';
      } else if (depth == 0 && (c == ',' || c == '}' || c == ']' || c <= ' ')) {
        return i;
      } else {
        quoted = c == '"';
        depth += c == '{' || c == '[' ? 1 : c == '}' || c == ']' ? -1 : 0;
      }
    }
    return text.length();
  }
}
