package dev.understudy.stubs.internal.record;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.protocol.Grpc;
import dev.understudy.http.internal.stream.ByteAccumulator;
import dev.understudy.proxy.Forwarder;
import dev.understudy.stubs.internal.conversation.GrpcFrames;
import dev.understudy.stubs.internal.conversation.GrpcOpening;
import dev.understudy.stubs.internal.conversation.GrpcOpening.Extent;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.transport.StreamMessage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Records one gRPC call as a conversation. Its bytes go on unchanged. */
final class GrpcRecorder {
  private static final Duration HEAD_WAIT = Duration.ofMillis(250);

  private final RecordingSession session;
  private final OpenConversations conversations;
  private final Request request;
  private final ConversationRecorder recorder;
  private final GrpcFrames fromClient;
  private final GrpcFrames fromServer;
  private final long startNanos;

  /** Completes when the client's first message has come, or is no longer waited for. */
  private final CompletableFuture<@Nullable Void> firstMessage = new CompletableFuture<>();

  /** The request's messages before the answer, until they are too many for an opening. */
  private ByteAccumulator opening = new ByteAccumulator();

  private boolean isOpeningCut;
  private boolean clientEnded;
  private boolean started;
  private boolean ended;

  GrpcRecorder(RecordingSession session, OpenConversations conversations, Request request) {
    this.session = session;
    this.conversations = conversations;
    this.request = request;
    this.recorder = new ConversationRecorder(session, request, false);
    this.fromClient = new GrpcFrames(request.body().limits());
    this.fromServer = new GrpcFrames(request.body().limits());
    this.startNanos = session.clock().nanoTime();
  }

  /** Passes the call on; {@code attachResult} lets the response carry the result to come. */
  CompletionStage<Response> record(
      Handler next, BiFunction<Response, CompletionStage<SaveResult>, Response> attachResult) {
    Body sent = BodyTap.on(request.body(), new RequestListener());
    Runnable settled = conversations.untilAnswered(() -> unanswered(true));
    CompletionStage<Response> call =
        Futures.call(next, request.withBody(sent).withHeaders(request.headers()));
    CancellableFuture<Response> answer = new CancellableFuture<>(reason -> Futures.cancel(call));
    call.whenCompleteAsync(
        (response, failure) -> {
          if (failure != null || response.attribute(Forwarder.FAILURE).isPresent()) {
            unanswered(answer.isCancelled());
          }
          if (failure != null) {
            settled.run();
            answer.fail(Futures.unwrap(failure));
            return;
          }
          afterFirstMessage(
              () -> {
                Response passed = answered(response, attachResult);
                settled.run();
                if (!answer.succeed(passed)) {
                  passed.close();
                }
              });
        },
        Threads.workers());
    return answer;
  }

  /**
   * A service may send its head while the client's first message is on its way. Holding the head
   * back shows whether the client needs it, so that the opening does not depend on that race.
   */
  private void afterFirstMessage(Runnable action) {
    if (firstMessage.isDone()) {
      action.run();
      return;
    }
    Runnable cancel = session.clock().schedule(HEAD_WAIT, () -> firstMessage.complete(null));
    firstMessage.thenRun(cancel).thenRunAsync(action, Threads.workers());
  }

  /** A call with a deadline that the service left waiting is replayed so, for it to pass again. */
  private synchronized void unanswered(boolean cancelled) {
    if (started) {
      return;
    }
    if (Grpc.timeout(request).isPresent() && (cancelled || isGivenUp())) {
      start(Response.of(200).withHeader("Content-Type", "application/grpc"));
    }
    end(null);
  }

  /** Whether the client has cancelled the call, or its deadline has passed. */
  private boolean isGivenUp() {
    Duration elapsed = Duration.ofNanos(session.clock().nanoTime() - startNanos);
    return request.cancellation().isCancelled()
        || Grpc.timeout(request).filter(timeout -> elapsed.compareTo(timeout) >= 0).isPresent();
  }

  private synchronized Response answered(
      Response response, BiFunction<Response, CompletionStage<SaveResult>, Response> attachResult) {
    if (!start(response)) {
      return response;
    }
    Response marked = attachResult.apply(response, recorder.result());
    if (!Grpc.hasMessages(response)) {
      recorder.dropTranscript();
      end(null);
      return marked;
    }
    return marked
        .withBody(BodyTap.on(response.body(), new ResponseListener(response.body())))
        .withHeaders(response.headers());
  }

  /** Puts the call's stub in the folder, and returns whether the call is being recorded. */
  private boolean start(Response response) {
    if (ended || !conversations.add(recorder, () -> end(null))) {
      end(null);
      return false;
    }
    started = true;
    byte[] sent = opening.toArray();
    opening = new ByteAccumulator();
    Extent extent =
        clientEnded && !isOpeningCut ? Extent.ALL : sent.length > 0 ? Extent.FIRST : Extent.NONE;
    recorder.start(
        response,
        () -> draft(response, extent, extent == Extent.FIRST ? GrpcOpening.firstOf(sent) : sent));
    return true;
  }

  /** The opening is added afterwards, since redaction and changing values would break its bytes. */
  private StubDraft draft(Response response, Extent extent, byte[] sent) throws IOException {
    StubDraft heads =
        session.draftHeads(
            request.withBody(Body.empty()).withHeaders(request.headers().without("Content-Length")),
            Response.of(response.status())
                .withHeaders(response.headers().without("Content-Length")),
            List.of());
    DefinitionNode.of(heads.request())
        .get("headers")
        .map()
        .put("Content-Type", Json.object("matches", Grpc.TYPE.pattern()));
    heads.notes().put(GrpcOpening.KEY, GrpcOpening.of(extent, sent).toJson());
    return sent.length == 0 ? heads : heads.forBody(sent);
  }

  private synchronized void read(boolean isClient, ByteBuffer piece) {
    GrpcFrames frames = isClient ? fromClient : fromServer;
    try {
      for (StreamMessage message; !ended && (message = frames.read(piece)) != null; ) {
        recorder.add(isClient, message);
        if (!started) {
          isOpeningCut |=
              opening.size() + GrpcFrames.PREFIX_BYTES + message.data().length
                  > GrpcOpening.MOST_BYTES;
          if (!isOpeningCut) {
            opening.add(ByteBuffer.wrap(GrpcFrames.encode(message)));
          }
          firstMessage.complete(null);
        }
      }
    } catch (LimitExceededException | IllegalArgumentException e) {
      frames.close();
      recorder.fail("its messages cannot be read. " + Futures.describe(e));
    }
  }

  private synchronized void end(@Nullable String problem) {
    if (!ended) {
      ended = true;
      firstMessage.complete(null);
      fromClient.close();
      fromServer.close();
      if (started) {
        conversations.end(recorder, problem);
      } else {
        recorder.discard();
      }
    }
  }

  private final class RequestListener implements BodyTap.Listener {
    @Override
    public void piece(ByteBuffer piece) {
      read(true, piece);
    }

    @Override
    public void whole() {
      synchronized (GrpcRecorder.this) {
        clientEnded = true;
        recorder.add(true, StreamMessage.close(0, ""));
        firstMessage.complete(null);
      }
    }

    /** The answer tells whether the call was given up or had ended. */
    @Override
    public void broken(Throwable cause, boolean left) {}
  }

  private final class ResponseListener implements BodyTap.Listener {
    private final Body body;

    ResponseListener(Body body) {
      this.body = body;
    }

    @Override
    public void piece(ByteBuffer piece) {
      read(false, piece);
    }

    @Override
    public void whole() {
      synchronized (GrpcRecorder.this) {
        if (!ended) {
          Headers trailers = recorder.redact(body.trailers());
          recorder.add(false, StreamMessage.close(Grpc.codeOf(trailers), Grpc.messageOf(trailers)));
          recorder.trailers(trailers.without(Grpc.STATUS).without(Grpc.MESSAGE));
          end(fromServer.isWithinMessage() ? "the answer ends within a gRPC message" : null);
        }
      }
    }

    /** A call that was cancelled, or ran out of time, is replayed as far as it came. */
    @Override
    public void broken(Throwable cause, boolean left) {
      end(left || isGivenUp() ? null : "the answer was cut short: " + Futures.describe(cause));
    }
  }
}
