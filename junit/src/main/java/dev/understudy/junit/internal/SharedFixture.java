package dev.understudy.junit.internal;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.internal.concurrent.Futures;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A fixture that is started once, by whichever test needs it first, and stopped when its owner
 * ends.
 */
// JUnit before 5.13 closes only a CloseableResource, and JUnit 5 has only getOrComputeIfAbsent.
@SuppressWarnings("deprecation")
public final class SharedFixture
    implements AutoCloseable, ExtensionContext.Store.CloseableResource {
  private static final ExtensionContext.Namespace NAMESPACE =
      ExtensionContext.Namespace.create(SharedFixture.class);

  private @Nullable Object value;
  private @Nullable Throwable failure;
  private Runnable stop = () -> {};

  private SharedFixture() {}

  /**
   * The owner's fixture for this key. A start that failed is not tried again, but fails the same
   * way.
   */
  public static <T> T get(
      ExtensionContext owner, Class<T> type, Object key, Supplier<T> start, Consumer<T> stop) {
    // A store also looks in those around it, so the key names its owner.
    SharedFixture shared =
        owner
            .getStore(NAMESPACE)
            .getOrComputeIfAbsent(
                List.of(owner.getUniqueId(), type, key),
                absent -> new SharedFixture(),
                SharedFixture.class);
    return requireNonNull(shared).value(type, start, stop);
  }

  /** Like {@link #get}, for a value that needs no stopping. */
  public static <T> T remember(
      ExtensionContext owner, Class<T> type, Object key, Supplier<T> find) {
    return get(owner, type, key, find, value -> {});
  }

  /** What {@link #get} has made for this key so far. */
  public static <T> Optional<T> peek(ExtensionContext owner, Class<T> type, Object key) {
    return Optional.ofNullable(
            owner
                .getStore(NAMESPACE)
                .get(List.of(owner.getUniqueId(), type, key), SharedFixture.class))
        .map(SharedFixture::made)
        .map(type::cast);
  }

  /** Locks a resource of the owner until the test ends, waiting for other tests if need be. */
  public static void lockForTest(ExtensionContext test, ExtensionContext owner, Object resource) {
    Semaphore lock = remember(owner, Semaphore.class, resource, () -> new Semaphore(1, true));
    get(
        test,
        Semaphore.class,
        List.of("held", resource),
        () -> acquire(lock, resource),
        Semaphore::release);
  }

  private static Semaphore acquire(Semaphore lock, Object resource) {
    try {
      lock.acquire();
      return lock;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted while another test was using " + resource);
    }
  }

  private synchronized @Nullable Object made() {
    return value;
  }

  private synchronized <T> T value(Class<T> type, Supplier<T> start, Consumer<T> stopper) {
    if (value == null && failure == null) {
      try {
        T started = start.get();
        value = started;
        stop = () -> stopper.accept(started);
      } catch (RuntimeException | Error e) {
        failure = e;
      }
    }
    if (failure != null) {
      throw Futures.unchecked(failure);
    }
    return type.cast(requireNonNull(value));
  }

  @Override
  public synchronized void close() {
    Runnable once = stop;
    stop = () -> {};
    once.run();
  }
}
