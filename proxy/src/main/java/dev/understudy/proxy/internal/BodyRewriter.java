package dev.understudy.proxy.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Headers;
import dev.understudy.http.Limits;
import dev.understudy.http.Message;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.stream.BodyStreams;
import dev.understudy.http.internal.stream.StreamTransform;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Swaps an address in a message's body, under its content coding, and keeps the headers that
 * describe the bytes true.
 */
final class BodyRewriter {
  /** Bytes that a body may grow to in memory. Beyond that it streams. */
  private static final long MAX_IN_MEMORY = 8 << 20;

  private static final int MAX_NESTING = 4;
  private static final Set<String> DIGESTS =
      Set.of("content-md5", "digest", "content-digest", "repr-digest");
  private static final Set<String> SEALED =
      Set.of(
          "multipart/byteranges",
          "multipart/signed",
          "multipart/encrypted",
          "multipart/x-mixed-replace");

  private final BaseAddress from;
  private final BaseAddress to;

  BodyRewriter(BaseAddress from, BaseAddress to) {
    this.from = from;
    this.to = to;
  }

  /** Whether these headers describe a body that may hold text, and that can be read. */
  static boolean appliesTo(Headers headers) {
    MediaType type = MediaType.parse(headers.first("Content-Type").orElse(""));
    return (type.isText() || hasOpenParts(type))
        && !headers.contains("Content-Range")
        && ContentCodings.areSupported(ContentCodings.of(headers));
  }

  private static boolean hasOpenParts(MediaType type) {
    return type.isMultipart()
        && !SEALED.contains(type.essence())
        && !type.parameter("boundary").orElse("").isEmpty();
  }

  static Headers withoutDigests(Headers headers) {
    return headers.without(name -> DIGESTS.contains(name.toLowerCase(Locale.ROOT)));
  }

  /**
   * Gives the message with the address swapped. A body that states a length of at most {@code
   * gather} is read first, and so keeps a length, and keeps its very bytes if the address is not in
   * it or it is malformed.
   *
   * @param changed applied to the message unless its body is known to be the same
   */
  <M extends Message<M>> CompletableFuture<M> apply(
      M message, long gather, UnaryOperator<M> changed) {
    Body body = message.body();
    if (body.length() == 0 || !appliesTo(message.headers())) {
      return completedFuture(message);
    }
    List<String> codings = ContentCodings.of(message.headers());
    Function<Body, M> replace = swapped -> changed.apply(withBody(message, swapped));
    if (body.length() < 0
        || body.length() > gather
        || (isLive(MediaType.of(body)) && !body.isBuffered())) {
      return completedFuture(
          replace.apply(
              ContentCodings.encode(
                  swap(ContentCodings.decode(body, codings), () -> {}), codings)));
    }
    return BodyStreams.bufferIfWithin(body, gather)
        .thenCompose(
            whole ->
                inMemory(whole, codings)
                    .thenApply(
                        swapped -> swapped.map(replace).orElseGet(() -> message.withBody(whole))));
  }

  private static boolean isLive(MediaType type) {
    return type.isEventStream() || type.essence().equals("application/x-ndjson");
  }

  private static <M extends Message<M>> M withBody(M message, Body body) {
    return message
        .withHeaders(withoutDigests(message.headers()))
        .withBody(body.withTrailers(() -> withoutDigests(body.trailers())));
  }

  /** Empty if the body is best left as it is. */
  private CompletableFuture<Optional<Body>> inMemory(Body whole, List<String> codings) {
    AtomicBoolean found = new AtomicBoolean();
    return BodyStreams.bufferIfWithin(
            swap(ContentCodings.decode(whole, codings), () -> found.set(true)), MAX_IN_MEMORY)
        .<Optional<Body>>thenCompose(
            swapped -> {
              if (!swapped.isBuffered()) {
                return completedFuture(Optional.of(ContentCodings.encode(swapped, codings)));
              }
              return found.get()
                  ? BodyStreams.bufferIfWithin(
                          ContentCodings.encode(swapped, codings), MAX_IN_MEMORY)
                      .thenApply(Optional::of)
                  : completedFuture(Optional.empty());
            })
        .exceptionally(
            failure -> {
              if (Futures.unwrap(failure) instanceof BodyFormatException) {
                return Optional.empty();
              }
              throw Futures.unchecked(failure);
            });
  }

  private Body swap(Body plain, Runnable onFound) {
    return plain.withStream(
        StreamTransform.apply(
            plain.publisher(),
            () ->
                new Swapping(
                    requireNonNull(swapper(MediaType.of(plain), plain.limits(), onFound, 0)))),
        -1);
  }

  private @Nullable StreamRewriter swapper(
      MediaType type, Limits limits, Runnable onFound, int depth) {
    if (type.isText()) {
      return new TextRewriter(
          from,
          to,
          type.charset().orElse(UTF_8),
          type.isEventStream() ? CodeUnits.ASCII : null,
          onFound);
    }
    return hasOpenParts(type) && depth < MAX_NESTING
        ? new MultipartRewriter(type, limits, part -> swapper(part, limits, onFound, depth + 1))
        : null;
  }

  /** Gives one piece for each piece, so that events stay apart. */
  private static final class Swapping extends StreamTransform.Queued<ByteBuffer> {
    private final StreamRewriter swapper;

    Swapping(StreamRewriter swapper) {
      this.swapper = swapper;
    }

    @Override
    public void feed(ByteBuffer piece) {
      byte[] bytes = new byte[piece.remaining()];
      piece.duplicate().get(bytes);
      ByteArrayOutputStream out = new ByteArrayOutputStream(bytes.length + 64);
      swapper.feed(bytes, out);
      flush(out);
    }

    @Override
    public void end() {
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      swapper.end(out);
      flush(out);
    }

    private void flush(ByteArrayOutputStream out) {
      if (out.size() > 0) {
        emit(ByteBuffer.wrap(out.toByteArray()));
      }
    }
  }
}
