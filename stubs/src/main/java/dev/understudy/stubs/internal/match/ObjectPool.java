package dev.understudy.stubs.internal.match;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Lends out compiled objects that are not thread-safe. It holds as many as were ever in use at
 * once.
 */
final class ObjectPool<T> {
  private final Queue<T> idle = new ConcurrentLinkedQueue<>();
  private final Supplier<T> factory;

  ObjectPool(Supplier<T> factory) {
    this.factory = factory;
  }

  /** An object whose work failed is not used again. */
  <R> R use(Function<T, R> work) {
    T found = idle.poll();
    T object = found == null ? factory.get() : found;
    R result = work.apply(object);
    idle.add(object);
    return result;
  }
}
