package dev.understudy.http.internal.stream;

import dev.understudy.http.internal.concurrent.Threads;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.concurrent.Flow;
import java.util.concurrent.Semaphore;

/** A stream of pieces as an input stream. It asks for one piece at a time. */
public final class PublisherInputStream extends InputStream {
  private final Semaphore signals = new Semaphore(0);
  private final PullSubscriber upstream = new PullSubscriber(signals::release);
  private ByteBuffer current = ByteBuffer.allocate(0);
  private volatile boolean closed;

  private PublisherInputStream() {}

  public static InputStream of(Flow.Publisher<ByteBuffer> source) {
    PublisherInputStream reader = new PublisherInputStream();
    source.subscribe(reader.upstream);
    return reader;
  }

  @Override
  public int read() throws IOException {
    return fill() ? current.get() & 0xFF : -1;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, into.length);
    if (length == 0) {
      return 0;
    } else if (!fill()) {
      return -1;
    }
    int count = Math.min(length, current.remaining());
    current.get(into, offset, count);
    return count;
  }

  private boolean fill() throws IOException {
    Threads.checkMayBlock("Reading a body as an InputStream");
    try {
      while (!closed && !current.hasRemaining()) {
        signals.drainPermits();
        ByteBuffer piece = upstream.poll();
        if (piece != null) {
          current = piece;
        } else if (upstream.isExhausted()) {
          return false;
        } else if (!closed) {
          signals.acquire();
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("Interrupted while waiting for the body");
    } catch (RuntimeException e) {
      throw new IOException(e.getMessage(), e);
    }
    if (closed) {
      throw new IOException("The stream is closed");
    }
    return true;
  }

  @Override
  public int available() {
    return current.remaining();
  }

  @Override
  public void close() {
    closed = true;
    upstream.cancel();
    signals.release();
  }
}
