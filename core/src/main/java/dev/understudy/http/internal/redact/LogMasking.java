package dev.understudy.http.internal.redact;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.internal.protocol.MediaType;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Masks well-known secrets in a small body for a log or a message. Unlike a recording, the result
 * need not stay usable, so whatever looks like a secret is masked, in any media type.
 */
public final class LogMasking {
  private static final Pattern ASSIGNMENT =
      Pattern.compile("(?<![\\w-])([\\w-]++)(?:[\"']\\s*+:|\\s*+==?)\\s*+");
  private static final Pattern VALUE =
      Pattern.compile(
          "(\")(?:[^\"\\\\]++|\\\\.)*+\"?|(')[^']*+'?|[^\\s&,<>{}\\[\\]\"\\\\]++", Pattern.DOTALL);

  private LogMasking() {}

  /** Masks text of an unknown format, which may be a fragment. */
  public static String text(String text) {
    return new String(body(text.getBytes(UTF_8), MediaType.parse("text/plain")), UTF_8);
  }

  /** Masks a body. A malformed multipart body is cut off where it can no longer be parsed. */
  public static byte[] body(byte[] bytes, MediaType type) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    String text;
    try {
      text =
          ScrubbingStream.copy(new ByteArrayInputStream(bytes), type, Redactor.forLog(), out)
              ? out.toString(ISO_8859_1)
              : new String(bytes, ISO_8859_1);
    } catch (IOException malformed) {
      text = out.toString(ISO_8859_1) + Secrets.MASK;
    }
    return (type.isForm() ? Secrets.maskPairs(text) : assignments(text)).getBytes(ISO_8859_1);
  }

  /** Covers what follows no document's grammar, as in {@code $[?(@.pin == '1')]} or broken JSON. */
  private static String assignments(String text) {
    StringBuilder masked = new StringBuilder();
    Matcher name = ASSIGNMENT.matcher(text);
    Matcher value = VALUE.matcher(text);
    int copied = 0;
    for (int at = 0; name.find(at); at = Math.max(copied, name.end())) {
      if (Secrets.isSecretField(name.group(1))
          && value.region(name.end(), text.length()).lookingAt()) {
        boolean isJson = name.group().contains(":");
        String quote = value.group(2) != null ? "'" : value.group(1) != null || isJson ? "\"" : "";
        masked.append(text, copied, value.start()).append(quote + Secrets.MASK + quote);
        copied = value.end();
      }
    }
    return masked.append(text, copied, text.length()).toString();
  }
}
