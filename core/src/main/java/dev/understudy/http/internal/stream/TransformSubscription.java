package dev.understudy.http.internal.stream;

import java.nio.ByteBuffer;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** One run of a {@link StreamTransform} between a source and a subscriber. */
public final class TransformSubscription<T> extends SerialSubscription<T> {
  private final StreamTransform<T> transform;
  private final PullSubscriber upstream = new PullSubscriber(this::signal);
  private boolean ended;

  public TransformSubscription(
      Flow.Subscriber<? super T> subscriber, StreamTransform<T> transform) {
    super(subscriber);
    this.transform = transform;
  }

  public void start(Flow.Publisher<ByteBuffer> source) {
    open();
    try {
      source.subscribe(upstream);
    } catch (RuntimeException e) {
      abort(e);
    }
  }

  @Override
  protected @Nullable T poll() {
    while (true) {
      T item = transform.poll();
      if (item != null || ended) {
        return item;
      }
      ByteBuffer piece = upstream.poll();
      if (piece != null) {
        transform.feed(piece);
      } else if (upstream.isExhausted()) {
        ended = true;
        transform.end();
      } else {
        return null;
      }
    }
  }

  @Override
  protected boolean isExhausted() {
    return ended;
  }

  @Override
  protected void release(@Nullable Throwable failure) {
    upstream.cancel();
    transform.release(failure);
  }
}
