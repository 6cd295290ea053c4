package dev.understudy.http.internal.stream;

import dev.understudy.http.internal.concurrent.Threads;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Reads an input stream on worker threads, and holds none while there is no demand. */
final class InputStreamSubscription extends SerialSubscription<ByteBuffer> {
  private final Sources.Opener opener;
  private @Nullable InputStream in;
  private long remaining;
  private @Nullable Thread reader;
  private boolean cancelled;

  InputStreamSubscription(
      Flow.Subscriber<? super ByteBuffer> subscriber,
      Sources.Opener opener,
      @Nullable InputStream in,
      long most) {
    super(subscriber);
    this.opener = opener;
    this.in = in;
    this.remaining = most;
  }

  @Override
  protected void dispatch(Runnable delivery) {
    Threads.workers().execute(delivery);
  }

  @Override
  protected @Nullable ByteBuffer poll() throws IOException {
    if (remaining == 0) {
      return null;
    }
    if (in == null) {
      in = opener.open();
    }
    byte[] piece = new byte[(int) Math.min(Sources.PIECE, remaining)];
    int count = read(in, piece);
    remaining = count < 0 ? 0 : remaining - count;
    return count < 0
        ? null
        : ByteBuffer.wrap(count < piece.length / 2 ? Arrays.copyOf(piece, count) : piece, 0, count);
  }

  private int read(InputStream from, byte[] piece) throws IOException {
    synchronized (this) {
      if (cancelled) {
        throw new InterruptedIOException();
      }
      reader = Thread.currentThread();
    }
    try {
      return from.read(piece);
    } finally {
      synchronized (this) {
        reader = null;
        if (cancelled) {
          Thread.interrupted();
        }
      }
    }
  }

  /** Some streams wake from a read only when interrupted, others only when closed. */
  @Override
  protected synchronized void interrupt() {
    cancelled = true;
    if (reader != null) {
      reader.interrupt();
      Threads.workers().execute(() -> release(null));
    }
  }

  @Override
  protected boolean isExhausted() {
    return true;
  }

  @Override
  protected void release(@Nullable Throwable failure) {
    try {
      if (in != null) {
        in.close();
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(InputStreamSubscription.class)
          .debug("A body's stream did not close", e);
    }
  }
}
