package dev.understudy.http.internal.coding;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.HttpException;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.stream.PublisherInputStream;
import dev.understudy.http.internal.stream.Sources;
import dev.understudy.http.internal.stream.StreamTransform;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.concurrent.Flow;
import org.brotli.dec.BrotliInputStream;
import org.jspecify.annotations.Nullable;

/** Undoes one content coding. A coding from a library needs only {@link #open} and an entry. */
interface Decoder {
  /** The decoder of a coding, or null if it is unknown or its optional library is missing. */
  static @Nullable Decoder of(String coding) {
    return switch (coding) {
      case "gzip", "x-gzip" -> new Inflating(true);
      case "deflate" -> new Inflating(false);
      case "br" -> Brotli4jLibrary.IS_USABLE ? NativeBrotliStream::new : new Brotli();
      case "zstd" -> ZstdLibrary.isPresent() ? ZstdLibrary::open : null;
      default -> null;
    };
  }

  /** Decodes a blocking stream. */
  InputStream open(InputStream coded) throws IOException;

  /** Decodes without blocking the caller: by default, through {@link #open} on a worker thread. */
  default Flow.Publisher<ByteBuffer> decode(Flow.Publisher<ByteBuffer> coded, String coding) {
    return subscriber ->
        Sources.blocking(
                new BlockingDecoder(
                    PublisherInputStream.of(coded),
                    this,
                    e -> {
                      throw failure(e, coding);
                    }))
            .subscribe(subscriber);
  }

  /** The source's own failure if that is the cause, or else a report of a malformed body. */
  static HttpException failure(Exception failure, String coding) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof HttpException known) {
        return known;
      }
    }
    return new BodyFormatException(
        "The body is labelled " + coding + ", but cannot be decoded: " + Futures.describe(failure),
        failure);
  }

  /** Gzip or deflate. */
  record Inflating(boolean gzip) implements Decoder {
    @Override
    public InputStream open(InputStream coded) {
      return new InflateTransform(gzip).reading(coded);
    }

    @Override
    public Flow.Publisher<ByteBuffer> decode(Flow.Publisher<ByteBuffer> coded, String coding) {
      return StreamTransform.apply(coded, () -> new InflateTransform(gzip));
    }
  }

  /** Brotli in pure Java. A class of its own, so that the library loads on first use. */
  record Brotli() implements Decoder {
    @Override
    public InputStream open(InputStream coded) throws IOException {
      return new BrotliInputStream(coded);
    }
  }

  /** Looks, once, for the optional Brotli4j and its native code for this system. */
  final class Brotli4jLibrary {
    static final boolean IS_USABLE = isUsable();

    private Brotli4jLibrary() {}

    private static boolean isUsable() {
      try {
        return Brotli4jLoader.isAvailable();
      } catch (LinkageError missing) {
        return false;
      }
    }
  }
}
