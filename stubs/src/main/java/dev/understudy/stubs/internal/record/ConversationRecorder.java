package dev.understudy.stubs.internal.record;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.stubs.internal.conversation.MessageMasking;
import dev.understudy.stubs.internal.conversation.MessageValues;
import dev.understudy.stubs.internal.conversation.TranscriptLine;
import dev.understudy.stubs.internal.values.MessageFields;
import dev.understudy.stubs.internal.values.RecordedValues;
import dev.understudy.stubs.internal.values.ValueClassifier;
import dev.understudy.transport.StreamMessage;
import java.io.IOException;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Records the messages of one conversation, whatever protocol carries them. A failure ends the
 * recording, never the conversation. Its methods block.
 */
final class ConversationRecorder {
  private final RecordingSession session;
  private final Request request;
  private final Response response;
  private final Redactor ofClient;
  private final Redactor ofServer;
  private final long startNanos;
  private final CompletableFuture<SaveResult> result = new CompletableFuture<>();
  private @Nullable LiveTranscript transcript;
  private @Nullable Exception failure;
  private String call = "";
  private volatile boolean ended;

  /** The request and response are the heads that open the conversation. */
  ConversationRecorder(RecordingSession session, Request request, Response response) {
    this.session = session;
    this.request = request;
    this.response = response;
    this.startNanos = session.clock().nanoTime();
    this.ofClient = session.drafter().redactor(session.rules());
    this.ofServer = ofClient.forAnswer();
  }

  /** Makes the stub of the heads, and opens its transcript. */
  synchronized void start(RecordingSession.Drafting heads) {
    // A message may repeat a secret that only the heads name.
    ofClient.headers(request.headers());
    ofClient.url(request.url().target());
    ofServer.headers(response.headers());
    try (StubDraft draft = heads.get()) {
      call = draft.call();
      transcript = new LiveTranscript(session.folder(), draft);
    } catch (IOException | RuntimeException e) {
      failure = e;
    }
  }

  /** The same for conversations that replay tells apart only by their order. */
  synchronized String call() {
    return call;
  }

  CompletableFuture<SaveResult> result() {
    return result;
  }

  boolean hasEnded() {
    return ended;
  }

  synchronized void add(boolean fromClient, StreamMessage message) {
    if (transcript == null || failure != null || ended) {
      return;
    }
    long at = TimeUnit.NANOSECONDS.toMillis(session.clock().nanoTime() - startNanos);
    try {
      StreamMessage clean = MessageMasking.redact(message, fromClient ? ofClient : ofServer);
      transcript.append(
          new TranscriptLine(
              at, fromClient, MessageMasking.shown(clean), classify(fromClient, clean)));
    } catch (IOException | RuntimeException e) {
      failure = e;
    }
  }

  /** Finds the changing values of a client's message, and notes those that the service gives. */
  private RecordedValues classify(boolean fromClient, StreamMessage clean) {
    ValueClassifier classifier = session.drafter().classifier();
    if (session.rules().exact() || !MessageValues.appliesTo(clean)) {
      return RecordedValues.NONE;
    } else if (!fromClient) {
      classifier.noteAnswer(Headers.empty(), clean.data());
      return RecordedValues.NONE;
    }
    // Nothing says whether a message only reads, so it counts as a call that writes.
    return classifier.find(
        "POST",
        MessageFields.ofText(clean.asText()),
        Instant.now(),
        session.rules().varying(),
        header -> false,
        echoed -> false);
  }

  /** Takes no more messages. With a problem, there is nothing to save. */
  synchronized void end(@Nullable String problem) {
    if (problem != null && failure == null) {
      failure = new NotRecordedException(problem);
    }
    ended = true;
  }

  /** Saves a conversation that has ended, and reports. */
  synchronized void save() {
    LiveTranscript live = transcript;
    SaveResult saved =
        session.saveDraft(
            request,
            response,
            () -> {
              if (failure instanceof IOException io) {
                throw io;
              } else if (failure != null) {
                throw Futures.unchecked(failure);
              }
              return requireNonNull(live).finish();
            });
    if (live != null) {
      // If only the saving failed, the unfinished files are all that there is of it.
      live.close(saved.problem() == null || failure != null);
    }
    result.complete(saved);
  }
}
