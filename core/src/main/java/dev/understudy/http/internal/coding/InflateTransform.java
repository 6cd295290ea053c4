package dev.understudy.http.internal.coding;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.BodyFormatException;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.stream.StreamTransform;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import org.jspecify.annotations.Nullable;

/**
 * Undoes gzip (RFC 1952, any number of members) or deflate (zlib, or the raw form that some servers
 * send) one bounded piece at a time, however far the input expands.
 */
final class InflateTransform implements StreamTransform<ByteBuffer> {
  private static final int FHCRC = 2;
  private static final int FEXTRA = 4;
  private static final int FNAME = 8;
  private static final int FCOMMENT = 16;
  private static final int MAX_HEADER = 128 * 1024;

  private enum State {
    HEADER,
    DATA,
    TRAILER,
    DONE
  }

  private final boolean gzip;
  private final CRC32 checksum = new CRC32();
  private final byte[] scratch = new byte[32 * 1024];
  private ByteBuffer input = ByteBuffer.allocate(0);
  private @Nullable Inflater inflater;
  private State state = State.HEADER;
  private boolean readOneMember;

  InflateTransform(boolean gzip) {
    this.gzip = gzip;
  }

  @Override
  public void feed(ByteBuffer piece) {
    if (state != State.DONE) {
      input =
          input.hasRemaining()
              ? ByteBuffer.allocate(input.remaining() + piece.remaining())
                  .put(input)
                  .put(piece)
                  .flip()
              : piece.slice();
      input.order(ByteOrder.LITTLE_ENDIAN);
    }
  }

  @Override
  public void end() {
    boolean betweenMembers = state == State.HEADER && (readOneMember || !input.hasRemaining());
    if (state != State.DONE && !betweenMembers) {
      throw malformed("it is cut short", null);
    }
  }

  @Override
  public @Nullable ByteBuffer poll() {
    while (state != State.DONE && (state != State.HEADER || readHeader())) {
      Inflater current = requireNonNull(inflater);
      if (state == State.TRAILER) {
        if (input.remaining() < 8) {
          return null;
        } else if (input.getInt() != (int) checksum.getValue()
            || input.getInt() != (int) current.getBytesWritten()) {
          throw malformed("its checksum is wrong", null);
        }
        readOneMember = true;
        state = State.HEADER;
      } else {
        int count = inflate(current);
        if (count > 0) {
          return ByteBuffer.wrap(Arrays.copyOf(scratch, count));
        } else if (!current.finished()) {
          return null;
        }
        state = gzip ? State.TRAILER : State.DONE;
      }
    }
    return null;
  }

  /** Runs this transform on a blocking stream. Only for reads into an array. */
  InputStream reading(InputStream coded) {
    return new FilterInputStream(coded) {
      private @Nullable ByteBuffer output;

      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        while ((output == null || !output.hasRemaining()) && (output = poll()) == null) {
          byte[] piece = new byte[8192];
          int count = coded.read(piece);
          if (count < 0) {
            end();
            return -1;
          }
          feed(ByteBuffer.wrap(piece, 0, count));
        }
        int count = Math.min(length, output.remaining());
        output.get(bytes, offset, count);
        return count;
      }

      @Override
      public void close() throws IOException {
        release(null);
        coded.close();
      }
    };
  }

  private int inflate(Inflater current) {
    try {
      current.setInput(input);
      int count = current.inflate(scratch);
      if (current.needsDictionary()) {
        throw malformed("it needs a dictionary", null);
      }
      checksum.update(scratch, 0, count);
      return count;
    } catch (DataFormatException e) {
      throw malformed(Futures.describe(e), e);
    }
  }

  private boolean readHeader() {
    if (input.remaining() < 2) {
      return false;
    }
    int first = input.get(input.position()) & 0xFF;
    int second = input.get(input.position() + 1) & 0xFF;
    if (gzip && (first != 0x1F || second != 0x8B)) {
      if (!readOneMember) {
        throw malformed("it does not start as gzip does", null);
      }
      state = State.DONE; // Padding after the last member, which gzip itself ignores.
      return false;
    } else if (gzip && !skipGzipHeader()) {
      if (input.remaining() > MAX_HEADER) {
        throw malformed("its header does not end", null);
      }
      return false;
    }
    release(null);
    boolean zlib = !gzip && (first & 0x0F) == 8 && (first << 8 | second) % 31 == 0;
    inflater = new Inflater(!zlib);
    checksum.reset();
    state = State.DATA;
    return true;
  }

  private boolean skipGzipHeader() {
    int at = input.position() + 10;
    if (at > input.limit()) {
      return false;
    }
    int flags = input.get(input.position() + 3);
    if ((flags & FEXTRA) != 0) {
      at += 2 + (at + 2 <= input.limit() ? input.getShort(at) & 0xFFFF : 0);
    }
    for (int texts = Integer.bitCount(flags & (FNAME | FCOMMENT)); texts > 0; texts--) {
      while (at < input.limit() && input.get(at) != 0) {
        at++;
      }
      at++;
    }
    at += (flags & FHCRC) != 0 ? 2 : 0;
    if (at > input.limit()) {
      return false;
    }
    input.position(at);
    return true;
  }

  private BodyFormatException malformed(String why, @Nullable Throwable cause) {
    return new BodyFormatException(
        "The body is labelled " + (gzip ? "gzip" : "deflate") + ", but " + why, cause);
  }

  @Override
  public void release(@Nullable Throwable failure) {
    if (inflater != null) {
      inflater.end();
    }
  }
}
