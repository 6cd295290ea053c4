package dev.understudy.http.internal.coding;

import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.HttpSyntax;
import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.brotli.dec.BrotliInputStream;

/** Undoes content codings on a blocking stream. */
public final class BlockingDecoder {
  private static final int MOST_CODINGS = 4;

  private BlockingDecoder() {}

  /**
   * The decoded bytes. Opening or reading fails with {@link UnreadableBodyException} if the coding
   * is unknown or corrupt.
   */
  public static InputStream open(InputStream coded, List<String> codings) throws IOException {
    if (codings.isEmpty()) {
      return coded;
    }
    InputStream in = coded;
    try {
      if (codings.size() > MOST_CODINGS) {
        throw new IOException("too many codings");
      }
      for (int i = codings.size() - 1; i >= 0; i--) {
        in =
            switch (codings.get(i)) {
              case "gzip", "x-gzip" -> new GZIPInputStream(in, 8192);
              case "deflate" -> inflate(new BufferedInputStream(in));
              case "br" -> new BrotliInputStream(in);
              default -> throw new IOException("only gzip, deflate and br are supported");
            };
      }
    } catch (IOException | RuntimeException e) {
      in.close();
      throw unreadable(codings, e);
    }
    return new FilterInputStream(in) {
      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        try {
          return super.read(bytes, offset, length);
        } catch (IOException | RuntimeException e) {
          throw unreadable(codings, e);
        }
      }
    };
  }

  /** Some servers send deflate without the zlib wrapper. */
  private static InputStream inflate(InputStream in) throws IOException {
    in.mark(2);
    int header = in.read() << 8 | in.read();
    in.reset();
    Inflater inflater = new Inflater((header & 0x0F00) != 0x0800 || header % 31 != 0);
    return new InflaterInputStream(in, inflater, 8192) {
      @Override
      public void close() throws IOException {
        inflater.end();
        super.close();
      }
    };
  }

  private static UnreadableBodyException unreadable(List<String> codings, Exception cause) {
    return new UnreadableBodyException(
        "its coding "
            + HttpSyntax.printable(String.join(", ", codings))
            + " cannot be undone: "
            + Futures.describe(cause),
        cause);
  }
}
