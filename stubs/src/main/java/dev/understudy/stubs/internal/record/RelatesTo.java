package dev.understudy.stubs.internal.record;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Response;
import dev.understudy.http.internal.Codings;
import dev.understudy.http.internal.MediaType;
import dev.understudy.http.internal.Pile;
import dev.understudy.http.internal.Transform;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * WS-Addressing clients drop a reply unless its {@code RelatesTo} repeats their {@code MessageID},
 * which is new on each call.
 */
final class RelatesTo {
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
    try (InputStream in = Decoding.open(body, Codings.of(headers))) {
      return MESSAGE_ID.matcher(head(in)).results().findFirst().map(found -> found.group(2));
    } catch (IOException unreadable) {
      return Optional.empty();
    }
  }

  /** Whether this reply repeats the request's ID. */
  static boolean isEchoed(Capture capture, Spool reply) throws IOException {
    MediaType type = MediaType.of(capture.response().body());
    Optional<String> id =
        type.isXml() || type.isMultipart()
            ? messageId(capture.requestBody().open(), capture.request().headers())
            : Optional.empty();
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
  static String hashWithoutIds(Spool reply) throws IOException {
    if (reply.size() > Spool.IN_MEMORY) {
      return reply.hash();
    }
    String text = new String(reply.bytes(), ISO_8859_1);
    return Hashes.of(
        MESSAGE_ID
            .matcher(RELATES_TO.matcher(text).replaceFirst("$1"))
            .replaceFirst("$1")
            .getBytes(ISO_8859_1));
  }

  private static String head(InputStream in) throws IOException {
    return new String(in.readNBytes(HEAD), ISO_8859_1);
  }

  /** The reply, related to the message with this ID. */
  static CompletionStage<Response> echo(Response reply, String id) {
    Body body = reply.body();
    Body related = body.withStream(Transform.apply(body.publisher(), () -> new Relating(id)), -1);
    return body.length() > Spool.IN_MEMORY
        ? completedFuture(reply.withBody(related))
        : related.buffer().thenApply(reply::withBody);
  }

  private static final class Relating extends Transform.Queued<ByteBuffer> {
    private final String id;
    private @Nullable Pile head = new Pile();

    Relating(String id) {
      this.id = id;
    }

    @Override
    public void feed(ByteBuffer piece) {
      if (head == null) {
        emit(piece);
      } else if (head.add(piece).size() >= HEAD) {
        end();
      }
    }

    @Override
    public void end() {
      if (head != null) {
        emit(
            ByteBuffer.wrap(
                RELATES_TO
                    .matcher(new String(head.toArray(), ISO_8859_1))
                    .replaceFirst("$1" + Matcher.quoteReplacement(id))
                    .getBytes(ISO_8859_1)));
        head = null;
      }
    }
  }
}
