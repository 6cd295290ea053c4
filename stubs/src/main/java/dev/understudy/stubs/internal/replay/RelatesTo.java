package dev.understudy.stubs.internal.replay;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.http.Headers;
import dev.understudy.http.internal.coding.BlockingDecoder;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.stubs.internal.io.Sha256;
import dev.understudy.stubs.internal.io.SpooledBody;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * WS-Addressing clients drop a reply unless its {@code RelatesTo} repeats their {@code MessageID},
 * which is new on each call.
 */
public final class RelatesTo {
  /** SOAP headers come first, so no more of a message than this is looked at. */
  private static final int HEAD = 64 * 1024;

  private static final Pattern MESSAGE_ID = element("MessageID");
  private static final Pattern RELATES_TO = element("RelatesTo");

  private RelatesTo() {}

  private static Pattern element(String name) {
    return Pattern.compile("(<(?:[\\w.-]{1,40}+:)?" + name + "(?:\\s[^<>]*+)?>\\s*+)([^<>\\s]++)");
  }

  /** The ID in a request, whose body this closes. */
  static Optional<String> messageId(InputStream body, Headers headers) {
    try (InputStream in = BlockingDecoder.open(body, ContentCodings.of(headers))) {
      return MESSAGE_ID.matcher(head(in)).results().findFirst().map(found -> found.group(2));
    } catch (IOException unreadable) {
      return Optional.empty();
    }
  }

  /** Whether this reply repeats the request's ID. */
  public static boolean isEchoed(Headers requestHeaders, SpooledBody request, SpooledBody reply)
      throws IOException {
    Optional<String> id = messageId(request.open(), requestHeaders);
    if (id.isEmpty()) {
      return false;
    }
    try (InputStream in = reply.open()) {
      return RELATES_TO
          .matcher(head(in))
          .results()
          .limit(1)
          .anyMatch(found -> found.group(2).equals(id.get()));
    }
  }

  /** A hash of a reply that is the same whatever its IDs, if it is small. */
  public static String hashWithoutIds(SpooledBody reply) throws IOException {
    if (reply.size() > SpooledBody.IN_MEMORY) {
      return reply.hash();
    }
    String text = new String(reply.bytes(), ISO_8859_1);
    return Sha256.of(
        MESSAGE_ID
            .matcher(RELATES_TO.matcher(text).replaceFirst("$1"))
            .replaceFirst("$1")
            .getBytes(ISO_8859_1));
  }

  private static String head(InputStream in) throws IOException {
    return new String(in.readNBytes(HEAD), ISO_8859_1);
  }
}
