package dev.understudy.stubs.internal.outcome;

import dev.understudy.http.Response;
import java.util.Optional;
import java.util.concurrent.CompletionStage;

/** Reads and writes the response attributes whose keys and types belong to the public package. */
public interface OutcomeAttributes {
  Response attach(Response response, CallOutcome outcome);

  /** The outcome that a fallback put on its answer. */
  Optional<CallOutcome> declared(Response response);

  /** The outcome once the recorder has finished, if this response is being recorded. */
  Optional<CompletionStage<CallOutcome>> afterRecording(Response response);
}
