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
  private final boolean redactsMessages;
  private final Redactor ofClient;
  private final Redactor ofServer;
  private final long startNanos;
  private final CompletableFuture<SaveResult> result = new CompletableFuture<>();
  private @Nullable Response response;
  private @Nullable StubDraft heads;
  private @Nullable LiveTranscript transcript;
  private Headers trailers = Headers.empty();
  private @Nullable Exception failure;
  private volatile String call = "";
  private volatile boolean ended;

  /**
   * Starts with the head of the request that opens the conversation.
   *
   * @param redactsMessages false where a message would break if its length changed
   */
  ConversationRecorder(RecordingSession session, Request request, boolean redactsMessages) {
    this.session = session;
    this.request = request;
    this.redactsMessages = redactsMessages;
    this.startNanos = session.clock().nanoTime();
    this.ofClient = session.drafter().redactor(session.rules());
    this.ofServer = ofClient.forAnswer();
  }

  /** Makes the stub of the heads. Messages may have come before. */
  synchronized void start(Response head, RecordingSession.Drafting drafting) {
    response = head;
    // A message may repeat a secret that only the heads name.
    ofClient.headers(request.headers());
    ofClient.url(request.url().target());
    ofServer.headers(head.headers());
    try (StubDraft draft = drafting.get()) {
      heads = draft;
      call = draft.call();
      if (failure == null) {
        transcript().publish(draft);
      }
    } catch (IOException | RuntimeException e) {
      failure = e;
    }
  }

  private LiveTranscript transcript() throws IOException {
    if (transcript == null) {
      transcript = new LiveTranscript(session.folder());
    }
    return transcript;
  }

  /** The heads are the whole stub. No message may follow. */
  synchronized void dropTranscript() {
    if (transcript != null) {
      transcript.close(true);
      transcript = null;
    }
  }

  /** The service's fields without their secrets. */
  synchronized Headers redact(Headers fields) {
    return ofServer.headers(fields);
  }

  /** Notes the fields that end the answer, which are free of secrets. */
  synchronized void trailers(Headers fields) {
    trailers = fields;
  }

  /** The same for conversations that replay tells apart only by their order. */
  String call() {
    return call;
  }

  CompletableFuture<SaveResult> result() {
    return result;
  }

  boolean hasEnded() {
    return ended;
  }

  synchronized void add(boolean fromClient, StreamMessage message) {
    if (failure != null || ended) {
      return;
    }
    long at = TimeUnit.NANOSECONDS.toMillis(session.clock().nanoTime() - startNanos);
    try {
      if (!redactsMessages) {
        transcript().append(new TranscriptLine(at, fromClient, message, RecordedValues.NONE));
        return;
      }
      StreamMessage clean = MessageMasking.redact(message, fromClient ? ofClient : ofServer);
      transcript()
          .append(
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

  /** There will be nothing to save, and the report will give this reason. */
  synchronized void fail(String problem) {
    if (failure == null) {
      failure = new NotRecordedException(problem);
    }
  }

  /** Ends it with nothing to save or report. */
  synchronized void discard() {
    ended = true;
    dropTranscript();
  }

  /** Takes no more messages. With a problem, there is nothing to save. */
  synchronized void end(@Nullable String problem) {
    if (problem != null) {
      fail(problem);
    }
    ended = true;
  }

  /** Saves a conversation that has ended, and reports. */
  synchronized void save() {
    LiveTranscript live = transcript;
    SaveResult saved =
        session.saveDraft(
            request,
            requireNonNull(response),
            () -> {
              if (failure instanceof IOException io) {
                throw io;
              } else if (failure != null) {
                throw Futures.unchecked(failure);
              }
              return live == null ? requireNonNull(heads) : live.finish(trailers);
            });
    if (live != null) {
      // If only the saving failed, the unfinished files are all that there is of it.
      live.close(saved.problem() == null || failure != null);
    }
    result.complete(saved);
  }
}
