package dev.understudy.stubs.internal.conversation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.redact.BufferedRedaction;
import dev.understudy.http.internal.redact.KnownSecrets;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.transport.StreamMessage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;

/** Keeps secrets out of the messages that are stored or shown. */
public final class MessageMasking {
  private static final MediaType TEXT = MediaType.parse("text/plain; charset=utf-8");
  private static final MediaType BINARY = MediaType.parse("application/octet-stream");
  private static final int SHOWN_CHARS = 300;

  private MessageMasking() {}

  static MediaType typeOf(StreamMessage message) {
    return message.kind() == StreamMessage.Kind.BINARY ? BINARY : TEXT;
  }

  /** The message without its secrets. */
  public static StreamMessage redact(StreamMessage message, Redactor redactor) {
    try {
      return message.withData(BufferedRedaction.bytes(message.data(), typeOf(message), redactor));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A redacted message with the mask in place of each wildcard. */
  public static StreamMessage shown(StreamMessage message) {
    return replace(message, Redactor.ANY, Redactor.MASK);
  }

  /** A recorded message with a wildcard in place of each mask. */
  static StreamMessage withWildcards(StreamMessage message) {
    return replace(message, Redactor.MASK, Redactor.ANY);
  }

  private static StreamMessage replace(StreamMessage message, String from, String to) {
    String bytes = new String(message.data(), ISO_8859_1);
    return bytes.contains(from)
        ? message.withData(bytes.replace(from, to).getBytes(ISO_8859_1))
        : message;
  }

  /** The start of a message on one line, fit for a terminal. */
  public static String brief(StreamMessage message) {
    byte[] data = message.data();
    if (message.kind() == StreamMessage.Kind.BINARY) {
      return "(" + data.length + " bytes)";
    }
    StreamMessage start = message.withData(Arrays.copyOf(data, Math.min(data.length, 4096)));
    String text =
        redact(start, Redactor.forDisplay(SecretNames.DEFAULT, KnownSecrets.latest())).asText();
    return HttpSyntax.printable(
        text.length() > SHOWN_CHARS ? text.substring(0, SHOWN_CHARS) + "..." : text);
  }
}
