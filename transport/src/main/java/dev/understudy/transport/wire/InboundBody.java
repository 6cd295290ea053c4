package dev.understudy.transport.wire;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.stream.ByteAccumulator;
import dev.understudy.http.internal.stream.SerialSubscription;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.EventLoop;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Flow;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A body as it comes off a socket. It stops the socket while its reader is behind. The bytes are
 * copied to the heap, so that no reader ever has to release anything.
 */
public final class InboundBody {
  /** The connection behind the body. Called on its event loop. */
  public interface FlowControl {
    /** Whether {@link #isFull()} or {@link #isWanted()} may have changed. */
    void demandChanged();

    /** The reader gave up before the end. */
    void abandoned();
  }

  private static final int FULL = 256 * 1024;

  /** What a piece costs beyond its bytes, so that tiny pieces are bounded too. */
  private static final int OVERHEAD = 96;

  private final EventLoop loop;
  private final FlowControl connection;
  private final long length;
  private final Queue<ByteBuffer> pieces = new ConcurrentLinkedQueue<>();
  private final AtomicLong held = new AtomicLong();
  private volatile @Nullable BodySubscription reader;
  private volatile @Nullable Throwable failure;
  private volatile @Nullable Headers trailers;
  private volatile boolean wanted;
  private volatile boolean dropped;

  /** Creates a body of this declared length, or -1. */
  public InboundBody(EventLoop loop, long length, FlowControl connection) {
    this.loop = loop;
    this.length = length;
    this.connection = connection;
  }

  /** Whether the socket should pause. */
  public boolean isFull() {
    return !dropped && trailers == null && held.get() >= FULL;
  }

  /** Whether a reader has asked for bytes. */
  public boolean isWanted() {
    return wanted;
  }

  /** Copies the bytes; the caller still releases the buffer. */
  public void offer(ByteBuf bytes) {
    if (bytes.isReadable() && !dropped) {
      held.addAndGet(bytes.readableBytes() + (long) OVERHEAD);
      pieces.add(ByteBuffer.wrap(ByteBufUtil.getBytes(bytes)));
      wake();
    }
  }

  public void end(Headers trailers) {
    this.trailers = trailers;
    wake();
  }

  /** Fails the reader after what has arrived, unless the body is whole. */
  public void fail(Throwable cause) {
    if (trailers == null && failure == null) {
      failure = cause;
      wake();
    }
  }

  /** Fails the reader at once, and drops what has arrived and what still does. */
  public void drop(Throwable cause) {
    if (trailers == null) {
      dropped = true;
      pieces.clear();
      fail(cause);
    }
  }

  private void wake() {
    BodySubscription current = reader;
    if (current != null) {
      current.wake();
    }
  }

  /** The body to hand on. One that came whole with its head is buffered, to save streaming it. */
  public Body toBody(Limits limits) {
    Headers last = trailers;
    if (last != null && last.isEmpty() && length >= 0) {
      if (pieces.size() == 1) {
        return Body.wrap(pieces.remove().array()).withLimits(limits);
      }
      ByteAccumulator all = new ByteAccumulator();
      pieces.forEach(all::add);
      return Body.wrap(all.toArray()).withLimits(limits);
    }
    return Body.stream(this::subscribe, length)
        .withLimits(limits)
        .withTrailers(() -> Objects.requireNonNullElse(trailers, Headers.empty()));
  }

  private void subscribe(Flow.Subscriber<? super ByteBuffer> subscriber) {
    BodySubscription created = new BodySubscription(subscriber);
    reader = created;
    created.open();
  }

  private final class BodySubscription extends SerialSubscription<ByteBuffer> {
    BodySubscription(Flow.Subscriber<? super ByteBuffer> subscriber) {
      super(subscriber);
    }

    void wake() {
      signal();
    }

    @Override
    protected @Nullable ByteBuffer poll() {
      Throwable failed = failure;
      ByteBuffer piece = pieces.poll();
      boolean changed = !wanted;
      wanted = true;
      if (piece != null) {
        long cost = piece.remaining() + (long) OVERHEAD;
        long before = held.getAndAdd(-cost);
        changed |= before >= FULL && before - cost < FULL;
      } else if (failed != null) {
        abort(failed);
      }
      if (changed) {
        EventLoops.run(loop, connection::demandChanged);
      }
      return piece;
    }

    @Override
    protected boolean isExhausted() {
      return trailers != null && failure == null && pieces.isEmpty();
    }

    @Override
    protected void release(@Nullable Throwable cause) {
      if (cause != null) {
        dropped = true;
        pieces.clear();
        EventLoops.run(
            loop,
            () -> {
              if (trailers == null && failure == null) {
                connection.abandoned();
              }
            });
      }
    }
  }
}
