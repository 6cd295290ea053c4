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
import dev.understudy.http.internal.protocol.Checksums;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.stream.BodyStreams;
import dev.understudy.http.internal.stream.StreamTransform;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Replaces an address in a message's body, also a compressed one, and updates the headers to match.
 */
final class BodyRewriter {
  /** Bytes that a body may grow to in memory. Beyond that it streams. */
  private static final long MAX_IN_MEMORY = 8 << 20;

  private static final int MAX_NESTING = 4;
  private static final Set<String> OPAQUE_MULTIPARTS =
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
    return (type.isText() || hasRewritableParts(type))
        && !headers.contains("Content-Range")
        && ContentCodings.areSupported(ContentCodings.of(headers));
  }

  private static boolean hasRewritableParts(MediaType type) {
    return type.isMultipart()
        && !OPAQUE_MULTIPARTS.contains(type.essence())
        && !type.parameter("boundary").orElse("").isEmpty();
  }

  /**
   * The message with the address replaced. A body with a known length of at most {@code
   * maxBuffered} is read first, so that the result has a length too, and is left unchanged if it
   * lacks the address or is malformed.
   *
   * @param changed applied to the message unless its body is known to be the same
   */
  <M extends Message<M>> CompletableFuture<M> apply(
      M message, long maxBuffered, UnaryOperator<M> changed) {
    Body body = message.body();
    if (body.length() == 0 || !appliesTo(message.headers())) {
      return completedFuture(message);
    }
    List<String> codings = ContentCodings.of(message.headers());
    // A coding that has no encoder, such as Brotli, is taken off a rewritten body.
    boolean reencodes = ContentCodings.canEncode(codings);
    List<String> outgoing = reencodes ? codings : List.of();
    M labelled = reencodes ? message : message.withoutHeader("Content-Encoding");
    Function<Body, M> replace = rewritten -> changed.apply(withBody(labelled, rewritten));
    if (body.length() < 0
        || body.length() > maxBuffered
        || (isLive(MediaType.of(body)) && !body.isBuffered())) {
      return completedFuture(
          replace.apply(
              ContentCodings.encode(
                  rewrite(ContentCodings.decode(body, codings), () -> {}), outgoing)));
    }
    return BodyStreams.bufferIfWithin(body, maxBuffered)
        .thenCompose(
            whole ->
                inMemory(whole, codings, outgoing)
                    .thenApply(
                        rewritten ->
                            rewritten.map(replace).orElseGet(() -> message.withBody(whole))));
  }

  private static boolean isLive(MediaType type) {
    return type.isEventStream() || type.essence().equals("application/x-ndjson");
  }

  private static <M extends Message<M>> M withBody(M message, Body body) {
    return message
        .withHeaders(Checksums.without(message.headers()))
        .withBody(body.withTrailers(() -> Checksums.without(body.trailers())));
  }

  /** Empty if the body is best left as it is. */
  private CompletableFuture<Optional<Body>> inMemory(
      Body whole, List<String> codings, List<String> outgoing) {
    AtomicBoolean found = new AtomicBoolean();
    return BodyStreams.bufferIfWithin(
            rewrite(ContentCodings.decode(whole, codings), () -> found.set(true)), MAX_IN_MEMORY)
        .<Optional<Body>>thenCompose(
            rewritten -> {
              if (!rewritten.isBuffered()) {
                return completedFuture(Optional.of(ContentCodings.encode(rewritten, outgoing)));
              }
              return found.get()
                  ? BodyStreams.bufferIfWithin(
                          ContentCodings.encode(rewritten, outgoing), MAX_IN_MEMORY)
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

  private Body rewrite(Body plain, Runnable onFound) {
    return plain.withStream(
        StreamTransform.apply(
            plain.publisher(),
            () ->
                new RewriteTransform(
                    requireNonNull(rewriter(MediaType.of(plain), plain.limits(), onFound, 0)))),
        -1);
  }

  private @Nullable StreamRewriter rewriter(
      MediaType type, Limits limits, Runnable onFound, int depth) {
    if (type.isText()) {
      return new TextRewriter(
          from,
          to,
          type.charset().orElse(UTF_8),
          type.isEventStream() ? CodeUnits.ASCII : null,
          onFound);
    }
    return hasRewritableParts(type) && depth < MAX_NESTING
        ? new MultipartRewriter(type, limits, part -> rewriter(part, limits, onFound, depth + 1))
        : null;
  }

  /** Gives one piece for each piece, so that events stay apart. */
  private static final class RewriteTransform extends StreamTransform.Queued<ByteBuffer> {
    private final StreamRewriter rewriter;

    RewriteTransform(StreamRewriter rewriter) {
      this.rewriter = rewriter;
    }

    @Override
    public void feed(ByteBuffer piece) {
      byte[] bytes = new byte[piece.remaining()];
      piece.duplicate().get(bytes);
      ByteArrayOutputStream out = new ByteArrayOutputStream(bytes.length + 64);
      rewriter.feed(bytes, out);
      flush(out);
    }

    @Override
    public void end() {
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      rewriter.end(out);
      flush(out);
    }

    private void flush(ByteArrayOutputStream out) {
      if (out.size() > 0) {
        emit(ByteBuffer.wrap(out.toByteArray()));
      }
    }
  }
}
