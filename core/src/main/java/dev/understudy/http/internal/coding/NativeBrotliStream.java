package dev.understudy.http.internal.coding;

import com.aayushatharva.brotli4j.decoder.DecoderJNI;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;

/**
 * Decodes Brotli with Brotli4j, and gives out each piece as soon as it is decoded. That library's
 * own stream, like the pure Java one, waits for a full buffer, which stalls a live stream.
 */
final class NativeBrotliStream extends InputStream {
  private final InputStream coded;
  private final byte[] input = new byte[8192];
  private final DecoderJNI.Wrapper decoder = new DecoderJNI.Wrapper(input.length);

  /** The decoder's own memory, valid until it is next used. */
  private ByteBuffer output = ByteBuffer.allocate(0);

  private boolean mayHaveMore;
  private boolean closed;

  NativeBrotliStream(InputStream coded) throws IOException {
    this.coded = coded;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public synchronized int read(byte[] bytes, int offset, int length) throws IOException {
    if (closed) {
      throw new IOException("The stream is closed");
    }
    while (!output.hasRemaining()) {
      if (decoder.hasOutput() || decoder.getStatus() == DecoderJNI.Status.NEEDS_MORE_OUTPUT) {
        output = decoder.pull();
        mayHaveMore = true;
        continue;
      }
      switch (decoder.getStatus()) {
        case DONE -> {
          return -1;
        }
        case OK -> decoder.push(0);
        case NEEDS_MORE_INPUT -> feed();
        default -> throw new IOException("The data is corrupt");
      }
    }
    int count = Math.min(length, output.remaining());
    output.get(bytes, offset, count);
    return count;
  }

  private void feed() throws IOException {
    // A decoder that stopped for lack of room may get further without new input.
    int count = mayHaveMore ? 0 : coded.read(input);
    mayHaveMore = false;
    if (count < 0) {
      throw new EOFException("The data ends early");
    }
    decoder.getInputBuffer().clear().put(input, 0, count);
    decoder.push(count);
  }

  @Override
  public void close() throws IOException {
    coded.close();
    synchronized (this) {
      if (!closed) {
        closed = true;
        decoder.destroy();
      }
    }
  }
}
