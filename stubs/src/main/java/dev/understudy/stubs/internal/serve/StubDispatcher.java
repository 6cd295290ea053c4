package dev.understudy.stubs.internal.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.proxy.Forwarder;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.journal.JournalWriter;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.model.Reply;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import dev.understudy.stubs.internal.outcome.ContractResult;
import dev.understudy.stubs.internal.outcome.OutcomeAttributes;
import dev.understudy.stubs.internal.spi.StoreUnavailableException;
import dev.understudy.stubs.internal.store.Scenarios;
import dev.understudy.stubs.internal.store.StubCatalog;
import dev.understudy.stubs.internal.store.ValueReplay;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** Handles a call: chooses a stub, answers, and notes the outcome in the journal. */
public record StubDispatcher(
    StubCatalog catalog,
    Scenarios scenarios,
    ValueReplay values,
    JournalWriter journal,
    StubResponder responder,
    MissResponder misses,
    MatchWorkers workers,
    @Nullable Filter filter,
    ChannelResponder channels,
    @Nullable Handler fallback,
    OutcomeAttributes attributes,
    Limits limits)
    implements Handler {
  private static final CallOutcome FORWARDED = CallOutcome.forwarded("");
  private static final CallOutcome RECORDED = CallOutcome.recorded("");

  @Override
  public CompletionStage<Response> handle(Request request) {
    JournalEntry entry = journal.begin(request);
    RequestContext call = new RequestContext(entry, journal.watch(entry, request), limits);
    CompletableFuture<Response> answer =
        filter == null ? chooseAndAnswer(call) : filtered(call, filter);
    return answer.isDone() && !answer.isCompletedExceptionally() && answer.join() != null
        ? completedFuture(note(call, answer.join()))
        : noteWhenDone(call, answer);
  }

  private CompletableFuture<Response> filtered(RequestContext call, Filter first) {
    Handler stubs = passed -> chooseAndAnswer(call.restartWith(passed));
    return Futures.call(
            stubs.with(first),
            call.request().withAttribute(ContractResult.SINK, call.entry::contract))
        .toCompletableFuture();
  }

  private CompletableFuture<Response> chooseAndAnswer(RequestContext call) {
    try {

      StubSelector selector =
          new StubSelector(
              call,
              catalog,
              values,
              scenarios,
              workers,
              stub -> channels.answer(call, stub, () -> answer(call, stub)));
      return fallback == null && GzipCheck.applies(call, catalog)
          ? GzipCheck.check(call, selector::choose)
          : channels.open(call, selector::choose);
    } catch (RuntimeException | StackOverflowError e) {
      return failedFuture(e);
    }
  }

  private CompletableFuture<Response> answer(RequestContext call, @Nullable Mapping stub) {
    // A template reads the body as matching left it.
    if (stub == null || !stub.reply().mayRenderBody()) {
      call.dropParsedBody();
    }
    if (stub != null) {
      stub.hits().increment();
      call.entry.stub(stub);
      return responder.answer(call, stub);
    } else if (fallback != null) {
      return Futures.call(fallback, call.request()).toCompletableFuture();
    }
    return call.bodyWasWanted && !call.hasBody()
        ? failedFuture(call.bodyTooBig())
        : misses.answer(call);
  }

  private CompletionStage<Response> noteWhenDone(
      RequestContext call, CompletableFuture<Response> answer) {
    CancellableFuture<Response> result = new CancellableFuture<>(reason -> answer.cancel(true));
    answer.whenComplete(
        (response, failure) -> {
          if (failure != null
              && Futures.unwrap(failure) instanceof StoreUnavailableException down) {
            result.succeed(note(call, storeUnavailable(Futures.describe(down))));
          } else if (failure != null || response == null) {
            Throwable cause =
                failure == null
                    ? new IllegalStateException("The fallback answered with null")
                    : failure;
            journal.fail(call.entry, cause);
            result.fail(cause);
          } else {
            Response noted = note(call, response);
            if (!result.succeed(noted)) {
              noted.close();
            }
          }
        });
    return result;
  }

  private static Response storeUnavailable(String cause) {
    return MissResponder.text(
        503, "This call depends on a scenario. " + cause + "\n", CallOutcome.failed(cause));
  }

  /** Enters the answer in the journal, and returns it with its outcome attached. */
  private Response note(RequestContext call, Response response) {
    Mapping stub = call.entry.stub();
    if (stub != null
        && stub.reply() instanceof Reply.Fixed fixed
        && response.equals(fixed.response())
        && !stub.wasPacked()
        && stub.webhooks().isEmpty()) {
      journal.answerPrebuilt(call.entry, response, stub.outcome());
      return attributes.attach(response, stub.outcome());
    }
    Throwable failure = response.attribute(Forwarder.FAILURE).orElse(null);
    CompletionStage<CallOutcome> afterRecording =
        failure == null ? attributes.afterRecording(response).orElse(null) : null;
    CallOutcome outcome =
        failure != null
            ? CallOutcome.failed(Futures.describe(failure))
            : afterRecording != null ? RECORDED : outcomeOf(response, stub);
    call.entry.outcome(outcome);
    return journal.answer(
        call.entry,
        attributes.attach(response, outcome),
        afterRecording,
        () -> responder.afterAnswer(call));
  }

  private CallOutcome outcomeOf(Response response, @Nullable Mapping stub) {
    Optional<CallOutcome> own = response.attribute(CallOutcome.KEY);
    return stub != null
        ? own.orElse(stub.outcome())
        : attributes.declared(response).or(() -> own).orElse(FORWARDED);
  }
}
