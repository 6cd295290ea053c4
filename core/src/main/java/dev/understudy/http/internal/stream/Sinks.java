package dev.understudy.http.internal.stream;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.understudy.http.Cancellation;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.http.internal.concurrent.Threads;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Ways to consume a stream. Cancelling a returned future cancels the stream. */
public final class Sinks {
  /** Takes pieces on a worker thread, one at a time, and may block. */
  @FunctionalInterface
  public interface BlockingStep {
    void accept(ByteBuffer piece) throws IOException;
  }

  private Sinks() {}

  /** Frees a source without reading it. */
  public static void cancel(Flow.Publisher<ByteBuffer> source) {
    PullSubscriber upstream = new PullSubscriber(() -> {});
    upstream.cancel();
    source.subscribe(upstream);
  }

  public static <I, T> CompletableFuture<T> fold(
      Flow.Publisher<I> source, T initial, BiFunction<T, I, T> step) {
    Cancellation stop = Cancellation.create();
    CancellableFuture<T> result = new CancellableFuture<>(stop::cancel);
    source.subscribe(
        new Flow.Subscriber<I>() {
          private T value = initial;
          private boolean subscribed;

          @Override
          public void onSubscribe(Flow.Subscription subscription) {
            requireNonNull(subscription, "subscription");
            if (subscribed) {
              subscription.cancel();
              return;
            }
            subscribed = true;
            stop.onCancel(reason -> subscription.cancel());
            subscription.request(Long.MAX_VALUE);
          }

          @Override
          public void onNext(I item) {
            requireNonNull(item, "item");
            try {
              if (!result.isDone()) {
                value = step.apply(value, item);
              }
            } catch (RuntimeException | AssertionError e) {
              result.completeExceptionally(e);
            }
          }

          @Override
          public void onError(Throwable failure) {
            result.fail(requireNonNull(failure, "failure"));
          }

          @Override
          public void onComplete() {
            result.succeed(value);
          }
        });
    return result;
  }

  /** Reads everything into an array. Memory grows with what arrives, not with what is declared. */
  public static CompletableFuture<byte[]> collect(
      Flow.Publisher<ByteBuffer> source, long length, Limits limits, Limit limit) {

    if (length > limits.get(limit)) {
      cancel(source);
      return failedFuture(tooBig(limit, limits));
    }
    BufferReservation reservation = new BufferReservation(limits);
    CompletableFuture<ByteAccumulator> all =
        fold(
            source,
            new ByteAccumulator(),
            (bytes, piece) -> {
              if (bytes.size() + piece.remaining() > limits.get(limit)) {
                throw tooBig(limit, limits);
              }
              reservation.growTo(bytes.size() + piece.remaining());
              return bytes.add(piece);
            });
    all.whenComplete((bytes, failure) -> reservation.release());
    return all.thenApply(ByteAccumulator::toArray);
  }

  /** The exception for a body that is too big for memory. */
  public static LimitExceededException tooBig(Limit limit, Limits limits) {
    return new LimitExceededException(
        limit,
        limits,
        limit == Limit.DECOMPRESSED_BODY ? "The decompressed body" : "The body",
        "read it as a stream(), or raise the limit");
  }

  /** Gives each piece to a step that may block. The future ends only when no step is running. */
  public static CompletableFuture<@Nullable Void> drain(
      Flow.Publisher<ByteBuffer> source, BlockingStep step) {
    return fold(onWorkers(source, step), 0, (none, piece) -> none).thenAccept(none -> {});
  }

  /** Passes each piece on after a step that may block has seen it on a worker thread. */
  private static Flow.Publisher<ByteBuffer> onWorkers(
      Flow.Publisher<ByteBuffer> source, BlockingStep step) {
    return subscriber ->
        new SerialSubscription<ByteBuffer>(subscriber) {
          private final PullSubscriber upstream = new PullSubscriber(this::signal);

          void start() {
            open();
            source.subscribe(upstream);
          }

          @Override
          protected void dispatch(Runnable delivery) {
            Threads.workers().execute(delivery);
          }

          @Override
          protected @Nullable ByteBuffer poll() throws IOException {
            ByteBuffer piece = upstream.poll();
            if (piece != null) {
              step.accept(piece.duplicate());
            }
            return piece;
          }

          @Override
          protected boolean isExhausted() {
            return upstream.isExhausted();
          }

          @Override
          protected void release(@Nullable Throwable failure) {
            upstream.cancel();
          }
        }.start();
  }
}
