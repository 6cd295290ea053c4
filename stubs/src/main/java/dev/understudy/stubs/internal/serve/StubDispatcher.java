package dev.understudy.stubs.internal.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.understudy.http.Handler;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.proxy.Forwarder;
import dev.understudy.stubs.Outcome;
import dev.understudy.stubs.Recorder;
import dev.understudy.stubs.Recording;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.journal.JournalWriter;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.replay.ReplayRules;
import dev.understudy.stubs.internal.spi.StoreUnavailableException;
import dev.understudy.stubs.internal.store.Scenarios;
import dev.understudy.stubs.internal.store.StubCatalog;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** Takes each call to the first stub that matches, or else to the fallback. */
public final class StubDispatcher implements Handler {
  private static final short GZIP_MAGIC = 0x1f8b;
  private static final Outcome FORWARDED = Outcome.forwarded("");
  private static final Outcome RECORDED = Outcome.recorded("");

  private final StubCatalog catalog;
  private final Scenarios scenarios;
  private final JournalWriter witness;
  private final StubResponder responder;
  private final MissResponder misses;
  private final @Nullable Handler fallback;
  private final Limits limits;

  public StubDispatcher(
      StubCatalog catalog,
      Scenarios scenarios,
      JournalWriter witness,
      StubResponder responder,
      MissResponder misses,
      @Nullable Handler fallback,
      Limits limits) {
    this.catalog = catalog;
    this.scenarios = scenarios;
    this.witness = witness;
    this.responder = responder;
    this.misses = misses;
    this.fallback = fallback;
    this.limits = limits;
  }

  @Override
  public CompletionStage<Response> handle(Request request) {
    JournalEntry entry = witness.begin(request);
    RequestContext turn = new RequestContext(entry, witness.watch(entry, request), limits);
    CompletableFuture<Response> answer;
    try {
      Mapping[] candidates = catalog.candidates(turn.view());
      answer =
          fallback == null && claimsGzip(request, candidates)
              ? turn.readBody().thenCompose(ready -> checkGzip(turn, candidates))
              : choose(turn, candidates);
    } catch (RuntimeException | StackOverflowError e) {
      answer = failedFuture(e);
    }
    if (answer.isDone() && !answer.isCompletedExceptionally() && answer.join() != null) {
      return completedFuture(witnessed(turn, answer.join()));
    }
    CompletableFuture<Response> work = answer;
    CancellableFuture<Response> result = new CancellableFuture<>(reason -> work.cancel(true));
    work.whenComplete(
        (response, failure) -> {
          if (failure != null
              && Futures.unwrap(failure) instanceof StoreUnavailableException down) {
            String cause = Futures.describe(down);
            result.succeed(
                witnessed(
                    turn,
                    MissResponder.text(
                        503,
                        "This call depends on a scenario. " + cause + "\n",
                        Outcome.failed(cause))));
            return;
          } else if (failure != null || response == null) {
            Throwable cause =
                failure == null
                    ? new IllegalStateException("The fallback answered with null")
                    : failure;
            witness.fail(entry, cause);
            result.fail(cause);
            return;
          }
          Response seen = witnessed(turn, response);
          if (!result.succeed(seen)) {
            seen.close();
          }
        });
    return result;
  }

  /** A recorded or proxying stub stands for a real service, which is the one to judge the body. */
  private static boolean claimsGzip(Request request, Mapping[] candidates) {
    return request.headers().contains("Content-Encoding")
        && ContentCodings.of(request.headers()).equals(List.of("gzip"))
        && Arrays.stream(candidates)
            .allMatch(stub -> stub.replay() == null && stub.reply().proxy() == null);
  }

  /**
   * A mislabelled body is a bug in the caller that stubs must not hide. The status is WireMock's.
   */
  private CompletableFuture<Response> checkGzip(RequestContext turn, Mapping[] candidates) {
    ByteBuffer body = turn.hasBody() ? turn.request().body().byteBuffer() : ByteBuffer.allocate(0);
    if (!body.hasRemaining() || (body.remaining() > 2 && body.getShort() == GZIP_MAGIC)) {
      return choose(turn, candidates);
    }
    String cause = "The request says Content-Encoding: gzip, but its body is not gzip";
    return completedFuture(MissResponder.text(500, cause + "\n", Outcome.failed(cause)));
  }

  /** Walks the candidates. Whenever it has to wait, for the body or a scenario, it starts over. */
  private CompletableFuture<Response> choose(RequestContext turn, Mapping[] candidates) {
    Map<String, String> seen = Map.of();
    boolean bodyWasWanted = false;
    Mapping chosen = null;
    for (Mapping stub : candidates) {
      Mapping.Step step = stub.step();
      // A state in this process is the cheapest test; one in Redis is asked only if all else
      // matches.
      if (step != null && step.required() != null && !scenarios.isRemote()) {
        seen = see(seen, step.scenario());
        if (!step.required().equals(seen.get(step.scenario()))) {
          continue;
        }
      }
      if (!stub.pattern().matchesHead(turn.view())) {
        continue;
      }
      ReplayRules replay = stub.replay();
      if (replay != null && replay.needsDigest()) {
        if (!turn.digested) {
          return digest(turn, candidates).thenCompose(ready -> choose(turn, candidates));
        } else if (!replay.accepts(turn.request())) {
          continue;
        }
      }
      if (stub.pattern().needsBody()) {
        if (!turn.bodyTried()) {
          return turn.readBody().thenCompose(ready -> choose(turn, candidates));
        }
        bodyWasWanted |= replay == null;
        if (!turn.hasBody() || !stub.pattern().matchesBody(turn.view())) {
          continue;
        }
      }
      if (step != null && step.required() != null) {
        seen = see(seen, step.scenario());
        if (!step.required().equals(seen.get(step.scenario()))) {
          continue;
        }
      }
      chosen = stub;
      break;
    }
    return confirm(turn, candidates, chosen, seen, bodyWasWanted);
  }

  /** Each scenario is read once, so that one call never sees two of its states. */
  private Map<String, String> see(Map<String, String> seen, String scenario) {
    Map<String, String> states = seen.isEmpty() ? new HashMap<>() : seen;
    states.computeIfAbsent(scenario, scenarios::known);
    return states;
  }

  private CompletableFuture<RequestContext> digest(RequestContext turn, Mapping[] candidates) {
    turn.digested = true;
    List<ReplayRules> replays = new ArrayList<>();
    for (Mapping stub : candidates) {
      ReplayRules replay = stub.replay();
      if (replay != null && replay.needsDigest() && stub.pattern().matchesHead(turn.view())) {
        replays.add(replay);
      }
    }
    return ReplayRules.digest(turn.request(), replays)
        .toCompletableFuture()
        .thenApply(turn::continueWith);
  }

  private CompletableFuture<Response> confirm(
      RequestContext turn,
      Mapping[] candidates,
      @Nullable Mapping chosen,
      Map<String, String> seen,
      boolean bodyWasWanted) {
    Mapping.Step step = chosen == null ? null : chosen.step();
    Map<String, String> moves =
        step == null || step.next() == null ? Map.of() : Map.of(step.scenario(), step.next());
    if (seen.isEmpty() && moves.isEmpty()) {
      return answer(turn, chosen, bodyWasWanted);
    }
    return scenarios
        .step(seen, moves)
        .thenCompose(
            confirmed ->
                confirmed ? answer(turn, chosen, bodyWasWanted) : choose(turn, candidates));
  }

  private CompletableFuture<Response> answer(
      RequestContext turn, @Nullable Mapping stub, boolean bodyWasWanted) {
    // A template reads the body as matching left it.
    if (stub == null || !stub.reply().mayRenderBody()) {
      turn.dropParsedBody();
    }
    if (stub != null) {
      stub.hits().increment();
      turn.entry.stub(stub);
      return responder.answer(turn, stub);
    } else if (fallback != null) {
      return Futures.call(fallback, turn.request()).toCompletableFuture();
    }
    return bodyWasWanted && !turn.hasBody() ? failedFuture(turn.bodyTooBig()) : misses.answer(turn);
  }

  private Response witnessed(RequestContext turn, Response response) {
    JournalEntry entry = turn.entry;
    Mapping stub = entry.stub();
    if (stub != null && response.equals(stub.reply().prebuilt()) && stub.webhooks().isEmpty()) {
      witness.answerPrebuilt(entry, response, stub.reply().outcome());
      return response;
    }
    CompletionStage<Recording> recording = response.attribute(Recorder.RECORDING).orElse(null);
    Throwable failure = response.attribute(Forwarder.FAILURE).orElse(null);
    Outcome outcome =
        failure != null
            ? Outcome.failed(Futures.describe(failure))
            : recording != null ? RECORDED : response.attribute(Outcome.KEY).orElse(FORWARDED);
    entry.outcome(outcome);
    CompletionStage<Outcome> verdict =
        recording == null || failure != null
            ? null
            : recording.thenApply(StubDispatcher::outcomeOf);
    return witness.answer(
        entry,
        response.withAttribute(Outcome.KEY, outcome),
        verdict,
        () -> responder.afterAnswer(turn));
  }

  private static Outcome outcomeOf(Recording recording) {
    return recording
        .file()
        .map(file -> Outcome.recorded(file.getFileName().toString()))
        .orElseGet(
            () ->
                recording.isRepeat()
                    ? RECORDED
                    : Outcome.forwarded(
                        "not recorded"
                            + recording.problem().map(cause -> ": " + cause).orElse("")));
  }
}
