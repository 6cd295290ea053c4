package dev.understudy.http;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.internal.concurrent.CancellableFuture;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class PendingTest {
  private final List<Throwable> stops = new CopyOnWriteArrayList<>();
  private final CancellableFuture<String> call = new CancellableFuture<>(stops::add);

  @Test
  void endingAChainedFutureStopsTheWorkWithTheReason() {
    TimeoutException late = new TimeoutException();
    call.thenApply(String::length)
        .thenCompose(CompletableFuture::completedFuture)
        .completeExceptionally(late);
    assertThat(stops).containsExactly(late);
  }

  @Test
  void endingAChainStopsTheStepThatIsRunning() {
    CompletableFuture<String> second = new CompletableFuture<>();
    CompletableFuture<Integer> chain = call.thenCompose(first -> second).thenApply(String::length);
    call.succeed("first");
    chain.cancel(true);
    assertThat(second).isCancelled();
    assertThat(stops).isEmpty();
  }

  @Test
  void aCancelledChainStartsNoRecovery() {
    AtomicInteger recoveries = new AtomicInteger();
    call.exceptionallyCompose(failure -> completedFuture("#" + recoveries.incrementAndGet()))
        .cancel(true);
    assertThat(recoveries).hasValue(0);
  }

  @Test
  void interruptingTheThreadThatWaitsStopsTheWork() {
    Thread.currentThread().interrupt();
    assertThatThrownBy(call::join).isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(stops).hasSize(1);
  }

  @Test
  void aCopyCanBeCancelledAlone() {
    call.copy().cancel(true);
    assertThat(call.succeed("done")).isTrue();
    assertThat(stops).isEmpty();
  }
}
