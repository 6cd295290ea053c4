package dev.understudy.http.internal.concurrent;

import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A future that stops its work when it, or a future chained to it, is completed from outside: by
 * {@code cancel}, {@code orTimeout} or {@code complete}, or by interrupting a thread that waits for
 * it. Share a {@link #copy()} to avoid that. Waiting on an I/O thread fails at once, and async
 * stages run on workers.
 */
public final class CancellableFuture<T> extends CompletableFuture<T> {
  private final Consumer<Throwable> stop;
  private volatile @Nullable CompletionStage<?> inner;
  private volatile boolean stopped;

  /** Creates a future whose work {@code stop} ends, given the reason. */
  public CancellableFuture(Consumer<Throwable> stop) {
    this.stop = stop;
  }

  /** Completes it without stopping the work; false if it was already done. */
  public boolean succeed(T value) {
    return super.complete(value);
  }

  /** Fails it without stopping the work. */
  public boolean fail(Throwable failure) {
    return super.completeExceptionally(failure);
  }

  @Override
  public boolean cancel(boolean interrupt) {
    if (!isDone()) {
      completeExceptionally(new CancellationException("The call was cancelled"));
    }
    return isCancelled();
  }

  @Override
  public boolean completeExceptionally(Throwable failure) {
    return super.completeExceptionally(failure) && stopWork(failure);
  }

  @Override
  public boolean complete(T value) {
    return super.complete(value)
        && stopWork(new CancellationException("The result is no longer needed"));
  }

  private boolean stopWork(Throwable reason) {
    stopped = true;
    stop.accept(reason);
    CompletionStage<?> running = inner;
    if (running != null) {
      Futures.cancel(running);
    }
    return true;
  }

  @Override
  public <U> CompletableFuture<U> newIncompleteFuture() {
    return new CancellableFuture<>(this::completeExceptionally);
  }

  @Override
  public <U> CompletableFuture<U> thenCompose(
      Function<? super T, ? extends CompletionStage<U>> next) {
    return composing(next, super::thenCompose);
  }

  @Override
  public <U> CompletableFuture<U> thenComposeAsync(
      Function<? super T, ? extends CompletionStage<U>> next) {
    return thenComposeAsync(next, defaultExecutor());
  }

  @Override
  public <U> CompletableFuture<U> thenComposeAsync(
      Function<? super T, ? extends CompletionStage<U>> next, Executor executor) {
    return composing(
        next, (Function<T, CompletionStage<U>> step) -> super.thenComposeAsync(step, executor));
  }

  @Override
  public CompletableFuture<T> exceptionallyCompose(
      Function<Throwable, ? extends CompletionStage<T>> next) {
    return composing(next, super::exceptionallyCompose);
  }

  /** Chains a step whose own stage is stopped along with the chain. */
  private <A, U> CompletableFuture<U> composing(
      Function<? super A, ? extends CompletionStage<U>> next,
      Function<Function<A, CompletionStage<U>>, CompletableFuture<U>> chain) {
    CancellableFuture<U> result = new CancellableFuture<>(this::completeExceptionally);
    chain
        .apply(value -> result.stopped ? result : result.follow(next.apply(value)))
        .whenComplete(result::settle);
    return result;
  }

  private CompletionStage<T> follow(CompletionStage<T> stage) {
    inner = stage;
    if (stopped) {
      Futures.cancel(stage);
    }
    return stage;
  }

  private void settle(T value, @Nullable Throwable failure) {
    if (failure == null) {
      succeed(value);
    } else {
      fail(failure);
    }
  }

  @Override
  public CompletableFuture<T> copy() {
    CancellableFuture<T> copy = new CancellableFuture<>(reason -> {});
    whenComplete(copy::settle);
    return copy;
  }

  @Override
  public Executor defaultExecutor() {
    return task -> Threads.workers().execute(task);
  }

  @Override
  public T join() {
    try {
      return get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return super.join();
    } catch (ExecutionException e) {
      return super.join();
    }
  }

  @Override
  public T get() throws InterruptedException, ExecutionException {
    checkMayWait();
    try {
      return super.get();
    } catch (InterruptedException e) {
      cancel(true);
      throw e;
    }
  }

  @Override
  public T get(long timeout, TimeUnit unit)
      throws InterruptedException, ExecutionException, TimeoutException {
    checkMayWait();
    try {
      return super.get(timeout, unit);
    } catch (InterruptedException e) {
      cancel(true);
      throw e;
    }
  }

  private void checkMayWait() {
    if (!isDone()) {
      Threads.checkMayBlock("Waiting for a call");
    }
  }
}
