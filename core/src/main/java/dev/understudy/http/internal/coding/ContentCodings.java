package dev.understudy.http.internal.coding;

import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.stream.BufferReservation;
import dev.understudy.http.internal.stream.ByteAccumulator;
import dev.understudy.http.internal.stream.Sinks;
import dev.understudy.http.internal.stream.StreamTransform;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** Content codings, streamed or in memory. {@link Decoder} lists those that can be undone. */
public final class ContentCodings {
  /** Real messages use one or two, and each costs a decoder's memory. */
  private static final int MOST_CODINGS = 4;

  private static final Pattern NO_CODING =
      Pattern.compile(
          "identity|none|binary|[78]bit|(charset=)?\"?(utf-?(8|16|32)([bl]e)?|(us-)?ascii|latin-?\\d"
              + "|iso[-_]?8859[-_]?\\d+|(windows|cp)-?\\d+|shift[-_]jis|euc-\\w+|gb\\w+|big5|koi8-\\w)\"?");

  private ContentCodings() {}

  /**
   * The codings in {@code Content-Encoding}, in the order applied. It leaves out {@code identity},
   * and the charsets and other words that some services send to mean the same.
   */
  public static List<String> of(Headers headers) {
    List<String> codings = HttpSyntax.tokens(headers, "Content-Encoding");
    return codings.isEmpty()
        ? codings
        : codings.stream().filter(coding -> !isOnlyALabel(coding, headers)).toList();
  }

  /** An object store may repeat an upload's {@code aws-chunked} on downloads, which are plain. */
  private static boolean isOnlyALabel(String coding, Headers headers) {
    return coding.equals("aws-chunked")
        ? !headers.contains("X-Amz-Content-Sha256")
            && !headers.contains("X-Amz-Decoded-Content-Length")
        : NO_CODING.matcher(coding).matches();
  }

  /** Whether these can all be undone. */
  public static boolean areSupported(List<String> codings) {
    return codings.size() <= MOST_CODINGS && codings.stream().allMatch(c -> Decoder.of(c) != null);
  }

  /** Whether these can all be applied. */
  public static boolean canEncode(List<String> codings) {
    return codings.stream().allMatch(coding -> Decoder.of(coding) instanceof Decoder.Inflating);
  }

  static List<String> outermostFirst(List<String> codings) {
    if (codings.size() > MOST_CODINGS) {
      throw new BodyFormatException("The body has too many content codings", null);
    }
    List<String> reversed = new ArrayList<>(codings);
    Collections.reverse(reversed);
    return reversed;
  }

  static Decoder decoder(String coding) {
    Decoder decoder = Decoder.of(coding);
    if (decoder == null) {
      throw new BodyFormatException(
          "The content coding " + HttpSyntax.printable(coding) + " is not supported", null);
    }
    return decoder;
  }

  /** The body with its codings undone as it streams. An empty body stays empty. */
  public static Body decode(Body body, List<String> codings) {
    Body decoded = body;
    for (String coding : body.length() == 0 ? List.<String>of() : outermostFirst(codings)) {
      decoded = decoded.withStream(decoder(coding).decode(decoded.publisher(), coding), -1);
    }
    return decoded;
  }

  /**
   * The bytes with their codings undone, up to {@link Limit#DECOMPRESSED_BODY}. Never blocks.
   *
   * @throws BodyFormatException if a coding is unknown or the data is corrupt
   */
  public static byte[] decode(byte[] bytes, List<String> codings, Limits limits) {
    if (codings.isEmpty() || bytes.length == 0) {
      return bytes;
    }
    BufferReservation reservation = new BufferReservation(limits);
    try (InputStream in = BlockingDecoder.open(new ByteArrayInputStream(bytes), codings)) {
      ByteAccumulator decoded = new ByteAccumulator();
      byte[] piece = new byte[8192];
      for (int count = in.read(piece); count >= 0; count = in.read(piece)) {
        if (decoded.size() + count > limits.get(Limit.DECOMPRESSED_BODY)) {
          throw Sinks.tooBig(Limit.DECOMPRESSED_BODY, limits);
        }
        reservation.growTo(decoded.size() + count);
        decoded.add(ByteBuffer.wrap(piece, 0, count));
      }
      return decoded.toArray();
    } catch (IOException e) {
      throw Decoder.failure(e, String.join(", ", codings));
    } finally {
      reservation.release();
    }
  }

  /** The body with gzip or deflate applied. Each piece is flushed, so live streams stay live. */
  public static Body encode(Body body, List<String> codings) {
    Body encoded = body;
    for (String coding : codings) {
      encoded =
          encoded.withStream(
              StreamTransform.apply(
                  encoded.publisher(), () -> new DeflateTransform(!coding.equals("deflate"))),
              -1);
    }
    return encoded;
  }

  private static final class DeflateTransform extends StreamTransform.Queued<ByteBuffer> {
    private final ByteArrayOutputStream written = new ByteArrayOutputStream();
    private final OutputStream out;

    DeflateTransform(boolean gzip) {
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
