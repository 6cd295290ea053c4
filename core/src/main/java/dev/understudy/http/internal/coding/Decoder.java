package dev.understudy.http.internal.coding;

import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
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
      case "br" -> isPresent("org.brotli.dec.BrotliInputStream") ? new Brotli() : null;
      case "zstd" ->
          isPresent("com.github.luben.zstd.ZstdInputStreamNoFinalizer") ? new Zstd() : null;
      default -> null;
    };
  }

  private static boolean isPresent(String className) {
    try {
      return Decoder.class
          .getModule()
          .canRead(Class.forName(className, false, Decoder.class.getClassLoader()).getModule());
    } catch (ClassNotFoundException e) {
      return false;
    }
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

  /** Zstandard, by the reference library. */
  record Zstd() implements Decoder {
    /** RFC 9659 limits the window to 8 MiB, and with it the decoder's memory. */
    private static final int WINDOW_BITS = 23;

    @Override
    public InputStream open(InputStream coded) throws IOException {
      try {
        return new ZstdInputStreamNoFinalizer(coded).setLongMax(WINDOW_BITS);
      } catch (LinkageError e) {
        throw new IOException("zstd-jni cannot load its native library", e);
      }
    }
  }

  /** A class of its own, so that the library loads on first use. */
  record Brotli() implements Decoder {
    @Override
    public InputStream open(InputStream coded) throws IOException {
      return new BrotliInputStream(coded);
    }
  }
}
