package dev.understudy.http;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.internal.stream.Sinks;
import dev.understudy.http.internal.stream.Sources;
import dev.understudy.http.internal.stream.StreamTransform;
import dev.understudy.http.internal.stream.TransformSubscription;
import java.nio.ByteBuffer;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/**
 * A stream that allows one subscriber, enforces its declared length, and can be closed any time.
 */
final class OneShotSource implements BodySource {
  private final Flow.Publisher<ByteBuffer> source;
  private final long length;
  private boolean taken;
  private boolean closed;
  private @Nullable TransformSubscription<ByteBuffer> reading;

  OneShotSource(Flow.Publisher<ByteBuffer> source, long length) {
    this.source = requireNonNull(source, "publisher");
    this.length = Math.max(-1, length);
  }

  @Override
  public long length() {
    return length;
  }

  @Override
  public void subscribe(Flow.Subscriber<? super ByteBuffer> subscriber) {
    TransformSubscription<ByteBuffer> subscription =
        new TransformSubscription<>(subscriber, new LengthCheck());
    String refusal = null;
    synchronized (this) {
      if (taken) {
        refusal = "This body is a stream and has been read already; buffer() it to read it twice";
      } else if (closed) {
        refusal = "This body was closed before it was read";
      } else {
        taken = true;
        reading = subscription;
      }
    }
    if (refusal == null) {
      subscription.start(source);
    } else {
      Sources.<ByteBuffer>failed(new IllegalStateException(refusal)).subscribe(subscriber);
    }
  }

  void close() {
    TransformSubscription<ByteBuffer> subscription;
    synchronized (this) {
      if (closed) {
        return;
      }
      closed = true;
      subscription = reading;
    }
    if (subscription == null) {
      Sinks.cancel(source);
    } else if (!subscription.isDone()) {
      subscription.abort(new CancellationException("The body was closed while it was being read"));
    }
  }

  private final class LengthCheck extends StreamTransform.Queued<ByteBuffer> {
    private long seen;

    @Override
    public void feed(ByteBuffer piece) {
      seen += piece.remaining();
      if (length >= 0 && seen > length) {
        throw new HttpException("The body is longer than its declared " + length + " bytes");
      }
      if (piece.hasRemaining()) {
        emit(piece);
      }
    }

    @Override
    public void end() {
      if (seen < length) {
        throw new HttpException(
            "The body ended after " + seen + " of its declared " + length + " bytes");
      }
    }
  }
}
