package dev.understudy.client.internal;

import dev.understudy.http.Body;
import dev.understudy.http.CallTimeoutException;
import dev.understudy.http.Cancellation;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.UpstreamFailures;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.protocol.HopByHopHeaders;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.stream.StreamTransform;
import dev.understudy.http.internal.stream.TransformSubscription;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * One call, from its start to the end of its body: the future that the caller holds, and its
 * timeout.
 */
public final class InFlightCall {
  public enum Delivery {
    /** The whole body is read before the future completes. */
    BUFFERED,
    /** The body is a stream, even if it arrived with the head. */
    ONE_SHOT,
    /** The body stays buffered or streamed, as it arrived. */
    UNCHANGED
  }

  private final InFlightCalls inFlight;
  private final Request request;
  private final Delivery delivery;
  private final Limits limits;
  private final Cancellation cancellation = Cancellation.create();
  private final CancellableFuture<Response> result = new CancellableFuture<>(this::abort);
  private volatile @Nullable CompletionStage<?> currentStage;
  private volatile @Nullable Runnable timer;
  private volatile boolean reading;
  private volatile boolean ended;

  public InFlightCall(InFlightCalls inFlight, Request request, Delivery delivery, Limits limits) {
    this.inFlight = inFlight;
    this.request = request;
    this.delivery = delivery;
    this.limits = limits;
  }

  public CompletableFuture<Response> start(
      Handler chain, Scheduler scheduler, Duration timeout, @Nullable Instant deadline) {
    if (!inFlight.add(this)) {
      abort(new IllegalStateException("The client is closed"));
      return result;
    }
    if (request.cancellation() != Cancellation.never()) {
      request.cancellation().onCancel(this::abort);
    }
    Duration left = deadline == null ? null : Duration.between(Instant.now(), deadline);
    if (left != null && (left.isNegative() || left.isZero())) {
      expire("its deadline");
    } else if (left != null && (timeout.isZero() || left.compareTo(timeout) < 0)) {
      startTimer(scheduler, Timeouts.checked("deadline", left), () -> expire("its deadline"));
    } else if (!timeout.isZero()) {
      startTimer(
          scheduler,
          timeout,
          () -> expire("the request timeout of " + HttpSyntax.describe(timeout)));
    }
    if (!ended) {
      await(Futures.call(chain, request.withCancellation(cancellation)));
    }
    return result;
  }

  private void startTimer(Scheduler scheduler, Duration delay, Runnable task) {
    try {
      Runnable cancelTimer = scheduler.schedule(delay, task);
      timer = cancelTimer;
      if (ended) {
        cancelTimer.run();
      }
    } catch (RejectedExecutionException closed) {
      abort(new IllegalStateException("The client is closed", closed));
    }
  }

  private void expire(String limit) {
    abort(
        new CallTimeoutException(
            request.method() + " " + request.url() + " did not end within " + limit));
  }

  private void await(CompletionStage<Response> stage) {
    currentStage = stage;
    if (cancellation.isCancelled()) {
      Futures.cancel(stage);
    }
    stage.whenComplete(this::onAnswer);
  }

  private void onAnswer(@Nullable Response response, @Nullable Throwable failure) {
    if (response == null) {
      abort(
          failure == null
              ? new IllegalStateException("A filter answered with null")
              : UpstreamFailures.upstream(Futures.unwrap(failure)));
      return;
    }
    Body body = response.body();
    if (delivery != Delivery.BUFFERED) {
      deliverStream(response, body);
    } else if (body.isBuffered() && body.length() <= limits.get(Limit.BUFFERED_BODY)) {
      result.succeed(response);
      end();
    } else {
      await(Responses.buffer(response, limits));
    }
  }

  private void deliverStream(Response response, Body body) {
    Body given = body;
    if (!body.isBuffered()) {
      given = body.withStream(subscriber -> read(body, subscriber), body.length());
    } else if (delivery == Delivery.ONE_SHOT) {
      given = body.withStream(body.publisher(), body.length());
    }
    Headers headers =
        response.status() == 101 ? response.headers() : HopByHopHeaders.strip(response.headers());
    if (!result.succeed(response.withBody(given).withHeaders(headers))) {
      given.close();
    }
    if (body.isBuffered()) {
      end();
    } else {
      inFlight.removeUnlessBusy(this);
    }
  }

  /**
   * A stream counts as in flight only while it is read, so that a forgotten one can be collected.
   */
  private void read(Body body, Flow.Subscriber<? super ByteBuffer> subscriber) {
    reading = true;
    inFlight.resume(this);
    TransformSubscription<ByteBuffer> relay =
        new TransformSubscription<>(
            subscriber,
            new StreamTransform.Queued<>() {
              @Override
              public void feed(ByteBuffer piece) {
                emit(piece);
              }

              @Override
              public void end() {}

              @Override
              public void release(@Nullable Throwable failure) {
                InFlightCall.this.end();
              }
            });
    cancellation.onCancel(relay::abort);
    relay.start(body.publisher());
  }

  /** Whether a close has to wait for it. */
  boolean isBusy() {
    return !result.isDone() || (reading && !ended);
  }

  /**
   * Fails the call or its body. The cancellation also frees any answer that a filter has dropped.
   */
  void abort(Throwable cause) {
    cancellation.cancel(cause);
    request.body().close();
    result.fail(cause);
    CompletionStage<?> running = currentStage;
    if (running != null) {
      Futures.cancel(running);
    }
    end();
  }

  private void end() {
    ended = true;
    Runnable cancelTimer = timer;
    if (cancelTimer != null) {
      cancelTimer.run();
    }
    inFlight.removeUnlessBusy(this);
  }
}
