package dev.understudy.stubs.internal.record;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.stream.BodyStreams;
import dev.understudy.stubs.internal.io.SpooledBody;
import dev.understudy.stubs.internal.replay.EventBoundaries;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Records one exchange as it passes. A failure ends the recording, never the exchange. */
final class ExchangeRecorder {
  /** One direction's bytes. Each has its own lock, so that neither waits for the other's disk. */
  private static final class BodySpool {
    final SpooledBody spool;
    boolean started;
    boolean whole;
    boolean dropped;
    @Nullable Exception failure;

    BodySpool(SpooledBody spool) {
      this.spool = spool;
    }

    synchronized void add(ByteBuffer piece) {
      if (dropped || whole) {
        return;
      }
      started = true;
      try {
        spool.add(piece);
      } catch (IOException | RuntimeException e) {
        failure = e;
        drop();
      }
    }

    synchronized void end() {
      whole = true;
    }

    /** The bytes, unless saving them failed or some never came. */
    synchronized SpooledBody wholeBody() throws IOException {
      if (failure != null) {
        throw failure instanceof IOException io ? io : new IOException(failure);
      }
      if (!whole) {
        throw new NotRecordedException("the service answered without reading the whole request");
      }
      return spool;
    }

    /** Whether the answer came from the head alone: a challenge, or one in place of a 100. */
    synchronized boolean wasNotNeeded(Request request, int status) {
      return !whole
          && failure == null
          && (status == 401
              || status == 407
              || (!started
                  && HttpSyntax.tokens(request.headers(), "Expect").contains("100-continue")));
    }

    synchronized void fill(Body body) throws IOException {
      try (InputStream in = body.inputStream()) {
        in.transferTo(spool);
      }
      whole = true;
    }

    synchronized void drop() {
      dropped = true;
      spool.close();
    }
  }

  private static final Duration END_WAIT = Duration.ofMillis(250);

  private final RecordingSession session;
  private final Request request;
  private final BodySpool sent;
  private final CompletableFuture<SaveResult> result = new CompletableFuture<>();
  private volatile @Nullable ResponseListener answer;
  private boolean finished;

  ExchangeRecorder(RecordingSession session, Request request) {
    this.session = session;
    this.request = request;
    this.sent = new BodySpool(session.spoolFor(request.headers()));
  }

  CompletableFuture<SaveResult> result() {
    return result;
  }

  /** The request to pass on. */
  Request tapped() {
    if (needsNoTap(request.body())) {
      return request;
    }
    return request
        .withBody(
            BodyTap.on(
                request.body(),
                new BodyTap.Listener() {
                  @Override
                  public void piece(ByteBuffer piece) {
                    sent.add(piece);
                  }

                  @Override
                  public void whole() {
                    sent.end();
                  }

                  @Override
                  public void broken(Throwable cause, boolean left) {
                    sent.drop();
                  }
                }))
        .withHeaders(request.headers());
  }

  private static boolean needsNoTap(Body body) {
    return body.isRepeatable() || body.length() == 0;
  }

  /** The response to pass on. The caller sees its end only after the stub is saved. */
  CompletionStage<Response> answered(Response response) {
    Body body = response.body();
    if (body.length() >= 0 || body.isRepeatable() || MediaType.of(body).isEventStream()) {
      return tapped(response);
    }
    // A caller that expects no body leaves after the head, which is then the end to hold back.
    return BodyStreams.peek(body, END_WAIT, session.clock())
        .thenApply(
            seen ->
                seen.isBuffered() && !seen.trailers().isEmpty()
                    ? seen.withStream(seen.publisher(), -1)
                    : seen)
        .thenCompose(seen -> tapped(response.withBody(seen).withHeaders(response.headers())));
  }

  private CompletionStage<Response> tapped(Response response) {
    ResponseListener started = new ResponseListener(response);
    answer = started;
    if (!needsNoTap(response.body())) {
      // Git and JSON parsers leave once they have what they need, before the last chunk.
      MediaType type = MediaType.of(response.body());
      BodyTap.Pause pause =
          type.isEventStream() || type.essence().startsWith("application/grpc")
              ? null
              : new BodyTap.Pause(END_WAIT, session.clock());
      return completedFuture(
          response
              .withBody(BodyTap.on(response.body(), pause, started))
              .withHeaders(response.headers()));
    }
    Threads.workers().execute(started::whole);
    return result.thenApply(saved -> response);
  }

  /** There is nothing to record, and nothing to report. */
  void discard() {
    Threads.workers()
        .execute(
            () -> {
              sent.drop();
              session.forget(this);
            });
  }

  /** Ends the recording, saving what can be kept. Waits for a save that is under way. */
  void stop() {
    ResponseListener started = answer;
    if (started == null) {
      sent.drop();
    } else {
      started.broken(new CancellationException("the recorder was closed"), true);
    }
  }

  private final class ResponseListener implements BodyTap.Listener {
    private final Response response;
    private final BodySpool received;
    private final boolean isEventStream;
    private final long startNanos = session.clock().nanoTime();
    private final EventBoundaries events = new EventBoundaries();
    private final List<Long> eventTimes = new ArrayList<>();

    ResponseListener(Response response) {
      this.response = response;
      this.received = new BodySpool(session.spoolFor(response.headers()));
      this.isEventStream = MediaType.of(response.body()).isEventStream();
    }

    @Override
    public void piece(ByteBuffer piece) {
      synchronized (ExchangeRecorder.this) {
        received.add(piece);
        if (isEventStream && ContentCodings.of(response.headers()).isEmpty()) {
          events.feed(piece);
          while (eventTimes.size() < events.ends().size()) {
            eventTimes.add(TimeUnit.NANOSECONDS.toMillis(session.clock().nanoTime() - startNanos));
          }
        }
      }
    }

    @Override
    public void whole() {
      finish(null, false);
    }

    @Override
    public void broken(Throwable cause, boolean left) {
      boolean callerLeft = left || request.cancellation().isCancelled();
      if (callerLeft && isEventStream) {
        finish(null, true);
      } else {
        finish(
            callerLeft
                ? "the call was given up before the answer ended"
                : "the answer was cut short: " + Futures.describe(cause),
            false);
      }
    }

    private void finish(@Nullable String problem, boolean leftOpen) {
      SaveResult outcome;
      synchronized (ExchangeRecorder.this) {
        if (finished) {
          return;
        }
        finished = true;
        try {
          outcome =
              session.attempt(
                  request, response, session.rules(), () -> toExchange(problem, leftOpen));
        } finally {
          sent.drop();
          received.drop();
          session.forget(ExchangeRecorder.this);
        }
      }
      result.complete(outcome);
    }

    private RecordedExchange toExchange(@Nullable String problem, boolean leftOpen)
        throws IOException {
      if (problem != null) {
        throw new NotRecordedException(problem);
      }
      if (needsNoTap(request.body())) {
        sent.fill(request.body());
      }
      if (needsNoTap(response.body())) {
        received.fill(response.body());
      }
      received.end();
      boolean unread = sent.wasNotNeeded(request, response.status());
      return new RecordedExchange(
          unread ? request.withAttribute(RecordedExchange.BODY_UNREAD, true) : request,
          unread ? session.spoolFor(Headers.empty()) : sent.wholeBody(),
          response,
          received.wholeBody(),
          response.body().trailers(),
          eventTimes,
          leftOpen);
    }
  }
}
