package dev.understudy.http.internal.stream;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Flow;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns a stream of bytes into other items, piece by piece. {@link #poll()} is called until it
 * gives null before the next piece is fed, so a transform that expands its input can do so in
 * steps. Calls never overlap, and whatever they throw fails the stream.
 */
public interface StreamTransform<T> {
  void feed(ByteBuffer piece);

  /** No more input follows. {@link #poll()} is then called for the rest. */
  void end();

  @Nullable T poll();

  /** Called once, last; the failure is null after a whole stream. */
  default void release(@Nullable Throwable failure) {}

  /** Runs a new transform over {@code source} for each subscriber, with backpressure. */
  static <T> Flow.Publisher<T> apply(
      Flow.Publisher<ByteBuffer> source, Supplier<? extends StreamTransform<T>> transform) {
    return subscriber -> new TransformSubscription<T>(subscriber, transform.get()).start(source);
  }

  /** A transform that emits its output while it is fed. */
  abstract class Queued<T> implements StreamTransform<T> {
    private final Queue<T> output = new ArrayDeque<>(2);

    protected Queued() {}

    protected final void emit(T item) {
      output.add(item);
    }

    @Override
    public final @Nullable T poll() {
      return output.poll();
    }
  }
}
