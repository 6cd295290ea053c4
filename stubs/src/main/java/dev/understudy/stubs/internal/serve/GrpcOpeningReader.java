package dev.understudy.stubs.internal.serve;

import dev.understudy.http.Body;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.stubs.internal.conversation.GrpcFrames;
import dev.understudy.stubs.internal.conversation.GrpcOpening;
import dev.understudy.stubs.internal.conversation.GrpcOpening.Extent;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads as much of one gRPC request as it takes to tell its method's recordings apart, and no more.
 * Not thread-safe; its steps run in sequence.
 */
final class GrpcOpeningReader {
  /** How long a client may take over the rest of an opening, where another answer is at hand. */
  private static final Duration PATIENCE = Duration.ofSeconds(1);

  /** A recorded call of the method. */
  record Recorded(Mapping stub, GrpcOpening opening) {}

  /**
   * What was read.
   *
   * @param whole the request's body from its start, to be read or closed
   * @param start the part of it that has arrived
   * @param opening the part that a recording opens with, if there is one
   */
  record Opened(Body whole, Body start, @Nullable Body opening) {}

  private final RequestContext call;
  private final List<Recorded> recordings;
  private final boolean hasOtherAnswer;
  private final Scheduler scheduler;
  private final RequestStart start;
  private final boolean serviceMaySpeakFirst;

  /**
   * Subscribes to the call's body.
   *
   * @param hasOtherAnswer whether a stub by hand or a fallback could answer too
   */
  GrpcOpeningReader(
      RequestContext call, List<Recorded> recordings, boolean hasOtherAnswer, Scheduler scheduler) {
    this.call = call;
    this.recordings = recordings;
    this.hasOtherAnswer = hasOtherAnswer;
    this.scheduler = scheduler;
    this.start = new RequestStart(call.request().body());
    this.serviceMaySpeakFirst = extents().anyMatch(Extent.NONE::equals);
  }

  CompletableFuture<Opened> read() {
    return readFirstMessage().thenCompose(first -> readRest());
  }

  private CompletableFuture<Boolean> readFirstMessage() {
    if (serviceMaySpeakFirst && extents().allMatch(Extent.NONE::equals)) {
      return start.readTo(0);
    }
    return readTo(
            GrpcFrames.PREFIX_BYTES, serviceMaySpeakFirst || hasOtherAnswer || recordings.isEmpty())
        .thenCompose(
            inTime -> {
              long end = GrpcOpening.endOfFirst(start.bytes());
              return start.readTo(inTime && end <= GrpcOpening.MOST_BYTES ? end : 0);
            });
  }

  /** Reads on if a recording of a whole request starts with the same message. */
  private CompletableFuture<Opened> readRest() {
    byte[] sent = start.bytes();
    boolean opensWithFirst = !recordedAs(GrpcOpening.of(Extent.FIRST, sent)).isEmpty();
    List<Mapping> wholeRequests = recordedAs(GrpcOpening.of(Extent.ALL, sent));
    return readTo(
            wholeRequests.isEmpty() ? 0 : GrpcOpening.MOST_BYTES + 1,
            opensWithFirst || serviceMaySpeakFirst || hasOtherAnswer)
        .thenApply(inTime -> opened(wholeRequests, opensWithFirst));
  }

  /** Chooses the longest opening that a recording has. */
  private Opened opened(List<Mapping> wholeRequests, boolean opensWithFirst) {
    boolean isWhole = start.isWhole();
    byte[] sent = start.bytes();
    Body arrived = start.asBody(sent);
    RequestView view = call.view().withRequest(call.request().withBody(arrived));
    Body opening = null;
    if (isWhole && wholeRequests.stream().anyMatch(stub -> stub.pattern().matchesBody(view))) {
      opening = arrived;
    } else if (opensWithFirst) {
      opening = start.asBody(GrpcOpening.firstOf(sent));
    } else if (serviceMaySpeakFirst) {
      opening = start.asBody(new byte[0]);
    }
    return new Opened(start.restore(), arrived, opening);
  }

  /** Gives false if the client took too long. */
  private CompletableFuture<Boolean> readTo(long bytes, boolean mayGiveUp) {
    CancellableFuture<Boolean> read = start.readTo(bytes);
    if (mayGiveUp && !read.isDone()) {
      Runnable cancel = scheduler.schedule(PATIENCE, () -> read.succeed(false));
      read.whenComplete((inTime, failure) -> cancel.run());
    }
    return read;
  }

  private Stream<Extent> extents() {
    return recordings.stream().map(known -> known.opening().extent());
  }

  private List<Mapping> recordedAs(GrpcOpening opening) {
    return recordings.stream()
        .filter(known -> known.opening().equals(opening))
        .map(Recorded::stub)
        .toList();
  }
}
