package dev.understudy.contracts.internal.check;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.contracts.internal.model.Violation;
import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Message;
import dev.understudy.http.Request;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.stream.BodyStreams;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A message as a document needs it: buffered, and without a content coding. A body that cannot be
 * made so is replaced by a placeholder, and is not judged.
 *
 * @param flaw why the content coding could not be undone
 */
public record ReadableMessage<M extends Message<M>>(
    M message, boolean hasBody, @Nullable Violation flaw) {
  private static final Body PLACEHOLDER = Body.wrap(new byte[] {' '});

  /** Whether a contract can say anything about this body. Others pass as streams. */
  static boolean isWorthReading(Message<?> message) {
    MediaType type = MediaType.parse(message.header("Content-Type").orElse(""));
    return type.isJson()
        || type.isXml()
        || type.isForm()
        || List.of("text/plain", "multipart/form-data", "multipart/related")
            .contains(type.essence());
  }

  /** The same request, whose body is buffered if it is worth reading and within the limit. */
  public static CompletableFuture<Request> buffer(Request request, Limits limits) {
    return request.body().isBuffered() || !isWorthReading(request)
        ? completedFuture(request)
        : BodyStreams.bufferIfWithin(request.body(), limits.get(Limit.BUFFERED_BODY))
            .thenApply(body -> request.withBody(body).withHeaders(request.headers()));
  }

  static <M extends Message<M>> ReadableMessage<M> of(M message, Limits limits) {
    Body body = message.body();
    List<String> codings = ContentCodings.of(message.headers());
    if (body.length() == 0 && !body.isBuffered()) {
      return new ReadableMessage<>(with(message, Body.empty()), true, null);
    } else if (!body.isBuffered() || !ContentCodings.areSupported(codings)) {
      return new ReadableMessage<>(with(message, PLACEHOLDER), false, null);
    } else if (codings.isEmpty() || body.length() == 0) {
      return new ReadableMessage<>(message, true, null);
    }
    try {
      Body decoded = Body.wrap(ContentCodings.decode(body.bytes(), codings, limits));
      return new ReadableMessage<>(with(message, decoded), true, null);
    } catch (LimitExceededException tooBig) {
      return new ReadableMessage<>(with(message, PLACEHOLDER), false, null);
    } catch (BodyFormatException e) {
      Violation flaw = new Violation("body", "Content-Encoding", String.valueOf(e.getMessage()));
      return new ReadableMessage<>(with(message, PLACEHOLDER), false, flaw);
    }
  }

  private static <M extends Message<M>> M with(M message, Body body) {
    return message
        .withBody(body.withContentType(message.header("Content-Type").orElse(null)))
        .withoutHeader("Content-Encoding");
  }

  /** Of the violations found in {@link #message}, those that are true of the original. */
  List<Violation> judged(List<Violation> found) {
    if (hasBody) {
      return found;
    }
    List<Violation> kept = new ArrayList<>(found);
    kept.removeIf(violation -> violation.place().startsWith("body"));
    if (flaw != null) {
      kept.add(flaw);
    }
    return kept;
  }
}
