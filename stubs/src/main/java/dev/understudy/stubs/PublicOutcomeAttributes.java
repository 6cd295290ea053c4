package dev.understudy.stubs;

import dev.understudy.http.Response;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import dev.understudy.stubs.internal.outcome.OutcomeAttributes;
import java.util.Optional;
import java.util.concurrent.CompletionStage;

/** Translates between internal outcomes and {@link Outcome#KEY} and {@link Recorder#RECORDING}. */
final class PublicOutcomeAttributes implements OutcomeAttributes {
  @Override
  public Response attach(Response response, CallOutcome outcome) {
    return response.withAttribute(Outcome.KEY, new Outcome(outcome));
  }

  @Override
  public Optional<CallOutcome> declared(Response response) {
    return response.attribute(Outcome.KEY).map(outcome -> outcome.value);
  }

  @Override
  public Optional<CompletionStage<CallOutcome>> afterRecording(Response response) {
    return response
        .attribute(Recorder.RECORDING)
        .map(result -> result.thenApply(Recording::outcome));
  }
}
