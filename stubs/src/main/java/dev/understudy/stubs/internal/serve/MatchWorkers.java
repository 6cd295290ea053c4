package dev.understudy.stubs.internal.serve;

import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.stubs.internal.match.MatchDeadline;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Keeps long matching off the I/O threads. A search starts on the calling thread, and if it takes
 * more than a moment there, starts again on a worker. Idle workers end by themselves.
 */
public final class MatchWorkers {
  private static final long INLINE_MILLIS = 5;

  /** Parsing cannot be interrupted, so a bigger body goes to a worker at once. */
  private static final int INLINE_BODY = 64 * 1024;

  /** What follows a search: an answer, or a wait and another search. */
  interface Next {
    CompletableFuture<Response> run();
  }

  private final Limits limits;
  private final ThreadPoolExecutor workers;

  public MatchWorkers(Limits limits) {
    this.limits = limits;
    int threads = Math.max(2, Runtime.getRuntime().availableProcessors());
    int waiting = (int) Math.min(Integer.MAX_VALUE, limits.get(Limit.PENDING_CALLS));
    workers =
        new ThreadPoolExecutor(
            threads,
            threads,
            200,
            TimeUnit.MILLISECONDS,
            new LinkedBlockingQueue<>(waiting),
            Threads.daemons("understudy-match"));
    workers.allowCoreThreadTimeOut(true);
  }

  /** Runs a search, which must be safe to repeat, and then what it gives. */
  CompletableFuture<Response> run(
      RequestContext call, BooleanSupplier readsBody, Supplier<Next> search) {
    boolean mayBeBig =
        call.hasBody()
            && (call.request().body().length() > INLINE_BODY
                || call.request().headers().contains("Content-Encoding"))
            && readsBody.getAsBoolean();
    long millis = Math.min(INLINE_MILLIS, limits.get(Limit.MATCH_TIME));
    Next next = mayBeBig ? null : MatchDeadline.attempt(limits, millis, search);
    if (next != null) {
      return next.run();
    }
    call.dropParsedBody();
    CancellableFuture<Next> found = new CancellableFuture<>(reason -> {});
    // Composed first, so that the answer, whose template may read the body, is made there too.
    CompletableFuture<Response> answer = found.thenCompose(Next::run);
    try {
      workers.execute(() -> complete(found, search));
    } catch (RejectedExecutionException e) {
      found.fail(
          new LimitExceededException(
              Limit.PENDING_CALLS, limits, "The number of calls that wait to be matched"));
    }
    return answer;
  }

  private void complete(CancellableFuture<Next> found, Supplier<Next> search) {
    try {
      if (!found.isDone()) {
        found.succeed(MatchDeadline.enforce(limits, search));
      }
    } catch (RuntimeException | Error e) {
      found.fail(e);
    }
  }
}
