package dev.understudy.server;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Handler;
import dev.understudy.http.HttpException;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.http.internal.concurrent.Threads;
import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs blocking work for calls, at most {@link Limit#PENDING_CALLS} at once, and interrupts it when
 * the caller leaves.
 */
final class BlockingCallRunner {
  private final AtomicInteger running = new AtomicInteger();

  Handler running(Action action) {
    return request -> {
      Executor executor = Threads.workers();
      Job<Response> job = new Job<>(request, Response::close);
      RepeatableBodies.rereadable(request)
          .whenComplete(
              (ready, failure) -> {
                if (failure != null) {
                  job.result.fail(failure);
                } else {
                  job.start(
                      executor,
                      () ->
                          requireNonNull(
                              action.handle(ready),
                              "The route returned null instead of a response"));
                }
              });
      return job.result;
    };
  }

  <T> CompletableFuture<T> submit(Request request, Callable<T> work) {
    Job<T> job = new Job<>(request, unwanted -> {});
    job.start(Threads.workers(), work);
    return job.result;
  }

  private final class Job<T> {
    private final CancellableFuture<T> result = new CancellableFuture<>(reason -> interrupt());
    private final Limits limits;
    private final Consumer<T> discard;
    private @Nullable Thread thread;

    Job(Request request, Consumer<T> discard) {
      this.limits = request.body().limits();
      this.discard = discard;
      request.cancellation().onCancel(result::completeExceptionally);
    }

    void start(Executor executor, Callable<T> work) {
      try {
        limits.check(
            Limit.PENDING_CALLS, running.incrementAndGet(), "The number of running routes");
        executor.execute(() -> run(work));
      } catch (RuntimeException | OutOfMemoryError refused) {
        running.decrementAndGet();
        result.fail(refused);
      }
    }

    private void run(Callable<T> work) {
      try {
        T value = interruptibly(work);
        if (!result.succeed(value)) {
          discard.accept(value);
        }
      } catch (IOException e) {
        // A body's InputStream wraps the HttpException that decides the status.
        result.fail(e.getCause() instanceof HttpException cause ? cause : e);
      } catch (Throwable e) {
        result.fail(e);
      }
    }

    private T interruptibly(Callable<T> work) throws Exception {
      try {
        synchronized (this) {
          if (result.isDone()) {
            throw new CancellationException("The caller has left");
          }
          thread = Thread.currentThread();
        }
        return work.call();
      } finally {
        synchronized (this) {
          thread = null;
          Thread.interrupted();
        }
        running.decrementAndGet();
      }
    }

    private synchronized void interrupt() {
      if (thread != null) {
        thread.interrupt();
      }
    }
  }
}
