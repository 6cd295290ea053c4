package dev.understudy.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * A publisher of bytes that a test feeds by hand, and whose reader's demand and cancel it can see.
 */
public final class Feed implements Flow.Publisher<ByteBuffer> {
  private final CompletableFuture<Flow.Subscriber<? super ByteBuffer>> subscriber =
      new CompletableFuture<>();
  private final CompletableFuture<Boolean> cancelled = new CompletableFuture<>();
  private final Semaphore demand = new Semaphore(0);

  public Feed() {}

  @Override
  public void subscribe(Flow.Subscriber<? super ByteBuffer> reader) {
    reader.onSubscribe(
        new Flow.Subscription() {
          @Override
          public void request(long count) {
            demand.release((int) Math.min(count, 1 << 20));
          }

          @Override
          public void cancel() {
            cancelled.complete(true);
          }
        });
    subscriber.complete(reader);
  }

  /** Waits until the reader wants a piece, and gives it this text. */
  public Feed send(String text) throws InterruptedException {
    assertThat(demand.tryAcquire(20, TimeUnit.SECONDS)).as("the reader asks for more").isTrue();
    reader().onNext(ByteBuffer.wrap(text.getBytes(UTF_8)));
    return this;
  }

  public void end() {
    reader().onComplete();
  }

  public void fail(Throwable failure) {
    reader().onError(failure);
  }

  /** Waits until the reader has cancelled, and fails if it does not. */
  public void awaitCancel() {
    assertThat(cancelled).as("the reader cancels").succeedsWithin(Duration.ofSeconds(20));
  }

  private Flow.Subscriber<? super ByteBuffer> reader() {
    return subscriber.orTimeout(20, TimeUnit.SECONDS).join();
  }
}
