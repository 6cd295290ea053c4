package dev.understudy.http.internal.stream;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.internal.concurrent.Futures;
import java.nio.ByteBuffer;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** The subscriber's half of a subscription, for code that pulls one piece at a time. */
public final class PullSubscriber implements Flow.Subscriber<ByteBuffer> {
  private final Runnable onSignal;
  private final Queue<ByteBuffer> arrived = new ConcurrentLinkedQueue<>();
  private volatile Flow.@Nullable Subscription subscription;
  private volatile @Nullable Throwable failure;
  private volatile boolean ended;
  private volatile boolean cancelled;
  private boolean requested;

  /** Creates one that runs {@code onSignal}, on any thread, whenever a poll may give more. */
  public PullSubscriber(Runnable onSignal) {
    this.onSignal = onSignal;
  }

  /** The next piece, or null after requesting one. A failure is thrown after the last piece. */
  public @Nullable ByteBuffer poll() {
    Flow.Subscription source = subscription;
    if (!requested && source != null && !ended) {
      requested = true;
      source.request(1);
    }
    Throwable failed = failure;
    ByteBuffer piece = arrived.poll();
    if (piece != null) {
      requested = false;
    } else if (failed != null) {
      throw Futures.unchecked(failed);
    }
    return piece;
  }

  /** Whether the stream completed normally and every piece was taken. */
  public boolean isExhausted() {
    return ended && failure == null && arrived.isEmpty();
  }

  public void cancel() {
    cancelled = true;
    Flow.Subscription source = subscription;
    if (source != null && !ended) {
      source.cancel();
    }
  }

  @Override
  public void onSubscribe(Flow.Subscription subscription) {
    requireNonNull(subscription, "subscription");
    if (this.subscription != null) {
      subscription.cancel();
      return;
    }
    this.subscription = subscription;
    if (cancelled) {
      subscription.cancel();
    }
    onSignal.run();
  }

  @Override
  public void onNext(ByteBuffer piece) {
    arrived.add(piece);
    onSignal.run();
  }

  @Override
  public void onError(Throwable failure) {
    this.failure = requireNonNull(failure, "failure");
    onComplete();
  }

  @Override
  public void onComplete() {
    ended = true;
    onSignal.run();
  }
}
