package dev.understudy.http.internal.coding;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.stream.ByteAccumulator;
import dev.understudy.http.internal.stream.Sinks;
import dev.understudy.http.internal.stream.StreamTransform;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** The gzip and deflate content codings, streamed or in memory. */
public final class ContentCodings {
  private ContentCodings() {}

  /** The codings in {@code Content-Encoding}, in the order applied, without {@code identity}. */
  public static List<String> of(Headers headers) {
    List<String> codings = HttpSyntax.tokens(headers, "Content-Encoding");
    return codings.isEmpty()
        ? codings
        : codings.stream().filter(coding -> !coding.equals("identity")).toList();
  }

  /** Whether these can all be undone. More than a few stacked codings are never meant well. */
  public static boolean areSupported(List<String> codings) {
    return codings.size() <= 4 && List.of("gzip", "x-gzip", "deflate").containsAll(codings);
  }

  /** The body with supported codings undone as it streams. An empty body stays empty. */
  public static Body decode(Body body, List<String> codings) {
    Body decoded = body;
    for (int i = codings.size() - 1; i >= 0 && body.length() != 0; i--) {
      boolean gzip = !codings.get(i).equals("deflate");
      decoded =
          decoded.withStream(
              StreamTransform.apply(decoded.publisher(), () -> new InflateTransform(gzip)), -1);
    }
    return decoded;
  }

  /** The bytes with supported codings undone, up to {@link Limit#DECOMPRESSED_BODY}. */
  public static byte[] decode(byte[] bytes, List<String> codings, Limits limits) {
    if (codings.isEmpty()) {
      return bytes;
    }
    return Futures.await(
        Sinks.collect(
            decode(Body.wrap(bytes), codings).publisher(), -1, limits, Limit.DECOMPRESSED_BODY));
  }

  /** The body with supported codings applied. Each piece is flushed, so live streams stay live. */
  public static Body encode(Body body, List<String> codings) {
    Body encoded = body;
    for (String coding : codings) {
      encoded =
          encoded.withStream(
              StreamTransform.apply(
                  encoded.publisher(), () -> new Deflating(!coding.equals("deflate"))),
              -1);
    }
    return encoded;
  }

  private static final class Deflating extends StreamTransform.Queued<ByteBuffer> {
    private final ByteArrayOutputStream written = new ByteArrayOutputStream();
    private final OutputStream out;

    Deflating(boolean gzip) {
      try {
        out =
            gzip
                ? new GZIPOutputStream(written, 8192, true)
                : new DeflaterOutputStream(written, true);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public void feed(ByteBuffer piece) {
      try {
        out.write(new ByteAccumulator().add(piece).toArray());
        out.flush();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      emit(ByteBuffer.wrap(written.toByteArray()));
      written.reset();
    }

    @Override
    public void end() {
      release(null);
      emit(ByteBuffer.wrap(written.toByteArray()));
    }

    @Override
    public void release(@Nullable Throwable failure) {
      try {
        out.close();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
