package dev.understudy.stubs.internal.values;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Headers;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Response;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.protocol.Checksums;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.stream.ByteAccumulator;
import dev.understudy.http.internal.stream.StreamTransform;
import dev.understudy.stubs.internal.io.BodyChecksums;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletionStage;

/** Puts new values into a response's headers and body. */
public final class AnswerRewriter {
  private static final int BLOCK = 64 * 1024;

  private AnswerRewriter() {}

  /**
   * Rewrites text of a known length up to 1 MiB in memory. Event streams are rewritten as they
   * pass, and so are longer bodies if the request itself has brought a new value.
   */
  public static CompletionStage<Response> apply(Response recorded, NewValues values) {
    Headers headers = values.inHeaders(recorded.headers());
    Response response =
        headers.equals(recorded.headers()) ? recorded : recorded.withHeaders(headers);
    Body body = response.body();
    MediaType type = MediaType.of(body);
    List<String> codings = ContentCodings.of(headers);
    boolean mayBeText =
        type.isText()
            || type.isJson()
            || type.isXml()
            || type.isForm()
            || type.isMultipart()
            || type.isEventStream()
            || type.essence().isEmpty()
            || type.essence().matches(".*(json|yaml|graphql).*");
    if (body.length() == 0
        || !mayBeText
        || response.status() == 206
        || (!codings.isEmpty() && !values.hasOwn())) {
      return completedFuture(response);
    } else if (body.length() > 0
        && body.length() <= MessageFields.BIGGEST_BODY
        && (body.isRepeatable() || !type.isEventStream())) {
      return body.isBuffered() && body.length() <= BLOCK && codings.isEmpty()
          ? completedFuture(inMemory(response, values, type, codings))
          : response
              .buffer()
              .thenApplyAsync(whole -> inMemory(whole, values, type, codings), Threads.workers());
    } else if (!codings.isEmpty() || !(type.isEventStream() || values.hasOwn())) {
      return completedFuture(response);
    }
    return completedFuture(
        response
            .withHeaders(Checksums.without(headers))
            .withBody(
                body.withStream(
                    StreamTransform.apply(body.publisher(), () -> new Blocks(values, type)), -1)));
  }

  private static Response inMemory(
      Response response, NewValues values, MediaType type, List<String> codings) {
    byte[] bytes;
    try {
      bytes = ContentCodings.decode(response.body().bytes(), codings, response.body().limits());
    } catch (BodyFormatException | LimitExceededException unreadable) {
      return response;
    }
    byte[] changed = values.inBytes(bytes, type);
    return Arrays.equals(changed, bytes)
        ? response
        : response
            .withHeaders(
                BodyChecksums.update(response.headers(), bytes, changed)
                    .without("Content-Encoding"))
            .withBody(
                Body.wrap(changed).withContentType(response.body().contentType().orElse(null)));
  }

  /** Rewrites a stream in blocks that end between values. */
  private static final class Blocks extends StreamTransform.Queued<ByteBuffer> {
    private final NewValues values;
    private final MediaType type;
    private ByteAccumulator held = new ByteAccumulator();
    private boolean started;

    Blocks(NewValues values, MediaType type) {
      this.values = values;
      this.type = type;
    }

    @Override
    public void feed(ByteBuffer piece) {
      boolean endsLine = piece.hasRemaining() && "\r\n".indexOf(piece.get(piece.limit() - 1)) >= 0;
      if (held.add(piece).size() >= BLOCK || (type.isEventStream() && endsLine)) {
        byte[] all = held.toArray();
        int cut = lastBreak(all);
        held = new ByteAccumulator().add(ByteBuffer.wrap(all, cut, all.length - cut));
        rewrite(Arrays.copyOf(all, cut));
      }
    }

    private static int lastBreak(byte[] bytes) {
      for (String breaks : List.of("\r\n", "\"<>", " ,")) {
        for (int at = bytes.length; at > Math.max(0, bytes.length - BLOCK / 2); at--) {
          if (breaks.indexOf(bytes[at - 1]) >= 0) {
            return at;
          }
        }
      }
      return bytes.length;
    }

    private void rewrite(byte[] block) {
      if (block.length > 0) {
        emit(
            ByteBuffer.wrap(
                started && !type.isEventStream()
                    ? values.inFragment(block, type)
                    : values.inBytes(block, type)));
        started = true;
      }
    }

    @Override
    public void end() {
      rewrite(held.toArray());
    }
  }
}
