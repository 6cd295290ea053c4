package dev.understudy.http.internal.coding;

import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.HttpSyntax;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Undoes content codings on a blocking stream. An empty stream stays empty. */
public final class BlockingDecoder extends InputStream {
  private final PushbackInputStream coded;
  private final Decoder decoder;
  private final Function<Exception, IOException> onFailure;
  private volatile @Nullable InputStream decoded;

  BlockingDecoder(InputStream coded, Decoder decoder, Function<Exception, IOException> onFailure) {
    this.coded = new PushbackInputStream(coded);
    this.decoder = decoder;
    this.onFailure = onFailure;
  }

  /**
   * The decoded bytes. Opening fails with {@link UnreadableBodyException} if a coding is unknown,
   * and reading does if the data is corrupt.
   */
  public static InputStream open(InputStream coded, List<String> codings) throws IOException {
    InputStream in = coded;
    try {
      for (String coding : ContentCodings.outermostFirst(codings)) {
        in = new BlockingDecoder(in, ContentCodings.decoder(coding), e -> unreadable(codings, e));
      }
      return in;
    } catch (RuntimeException e) {
      in.close();
      throw unreadable(codings, e);
    }
  }

  private static IOException unreadable(List<String> codings, Exception cause) {
    String names = HttpSyntax.printable(String.join(", ", codings));
    return cause instanceof UnreadableBodyException reported
        ? reported
        : new UnreadableBodyException(
            "its coding " + names + " cannot be undone: " + Futures.describe(cause), cause);
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    try {
      InputStream in = decoded;
      if (in == null) {
        // Opened only now, since a decoder may block on its header.
        int first = coded.read();
        if (first < 0) {
          return -1;
        }
        coded.unread(first);
        in = decoder.open(coded);
        decoded = in;
      }
      return length == 0 ? 0 : in.read(bytes, offset, length);
    } catch (IOException | RuntimeException e) {
      throw onFailure.apply(e);
    }
  }

  @Override
  public void close() throws IOException {
    // The source first: a decoder may hold its lock while it waits for input.
    coded.close();
    InputStream in = decoded;
    if (in != null) {
      in.close();
    }
  }
}
