package dev.understudy.http.internal;

import java.nio.ByteBuffer;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** One run of a {@link Transform} between a source and a subscriber. */
public final class Relay<T> extends Outlet<T> {
  private final Transform<T> transform;
  private final Inlet inlet = new Inlet(this::signal);
  private boolean ended;

  public Relay(Flow.Subscriber<? super T> subscriber, Transform<T> transform) {
    super(subscriber);
    this.transform = transform;
  }

  public void start(Flow.Publisher<ByteBuffer> source) {
    open();
    try {
      source.subscribe(inlet);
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
      ByteBuffer piece = inlet.poll();
      if (piece != null) {
        transform.feed(piece);
      } else if (inlet.isExhausted()) {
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
    inlet.cancel();
    transform.release(failure);
  }
}
