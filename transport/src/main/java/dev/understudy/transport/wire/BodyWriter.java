package dev.understudy.transport.wire;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.internal.stream.PullSubscriber;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Writes a body to a channel, asking for more only while the channel can take it. */
public final class BodyWriter {
  /** Where the bytes go. Called on the event loop; the writer flushes. */
  public interface Output {
    /** Whether it can take more. When it can again, its owner calls {@link #resume()}. */
    boolean isWritable();

    void writeData(ByteBuf bytes);

    /** The body is whole: write what ends it, and flush. */
    void writeEnd(Headers trailers);

    /** The body failed, so the message must not look complete. */
    void bodyFailed(Throwable cause);

    /** Bytes went out, or the channel is full. */
    void progressed();
  }

  private final Channel channel;
  private final Body body;
  private final Output output;
  private final AtomicBoolean queued = new AtomicBoolean();
  private final PullSubscriber upstream = new PullSubscriber(this::signal);
  private @Nullable ByteBuffer current;

  /** True until {@link #start()} too, so that nothing overtakes the head. */
  private boolean pumping = true;

  private boolean again;
  private boolean done;

  public BodyWriter(Channel channel, Body body, Output output) {
    this.channel = channel;
    this.body = body;
    this.output = output;
  }

  /** Opens the body, without writing any of it yet. */
  public void open() {
    body.publisher().subscribe(upstream);
  }

  public void start() {
    pumping = false;
    pump();
  }

  /** Goes on after the channel has drained. It is queued, to give other channels their turn. */
  public void resume() {
    if (queued.compareAndSet(false, true)
        && !EventLoops.later(channel.eventLoop(), this::pumpQueued)) {
      upstream.cancel();
    }
  }

  public void stop() {
    done = true;
    upstream.cancel();
  }

  private void signal() {
    if (channel.eventLoop().inEventLoop()) {
      pump();
    } else {
      resume();
    }
  }

  private void pumpQueued() {
    queued.set(false);
    pump();
  }

  private void pump() {
    again = true;
    if (pumping || done) {
      return;
    }
    pumping = true;
    try {
      while (again && !done) {
        again = false;
        writeWhatIsReady();
      }
    } catch (RuntimeException | Error e) {
      if (!done) {
        stop();
        channel.flush();
        output.bodyFailed(e);
      }
    } finally {
      pumping = false;
    }
  }

  private void writeWhatIsReady() {
    while (!done && output.isWritable()) {
      ByteBuffer piece = current == null ? upstream.poll() : current;
      if (piece == null || done) {
        break;
      }
      int size = Math.min(piece.remaining(), SocketOptions.TRANSFER);
      current =
          size < piece.remaining()
              ? piece.slice(piece.position() + size, piece.remaining() - size)
              : null;
      output.writeData(
          channel.alloc().ioBuffer(size).writeBytes(piece.slice(piece.position(), size)));
    }
    if (done) {
      return;
    }
    if (current == null && upstream.isExhausted()) {
      Headers trailers = body.trailers();
      done = true;
      output.writeEnd(trailers);
    } else {
      again &= output.isWritable();
      channel.flush();
      output.progressed();
    }
  }
}
