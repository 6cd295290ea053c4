package dev.understudy.stubs.internal.serve;

import dev.understudy.http.Response;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import dev.understudy.stubs.internal.store.Scenarios;
import dev.understudy.stubs.internal.store.StubCatalog;
import dev.understudy.stubs.internal.store.ValueReplay;
import dev.understudy.stubs.internal.values.NewValues;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Chooses the stub for one call, and moves its scenario on. */
final class StubSelector {

  private final RequestContext call;
  private final StubCatalog catalog;
  private final ValueReplay replay;
  private final Scenarios scenarios;
  private final MatchWorkers workers;
  private final Function<@Nullable Mapping, CompletableFuture<Response>> answer;

  /** {@code answer} is given the chosen stub, or null if none matches. */
  StubSelector(
      RequestContext call,
      StubCatalog catalog,
      ValueReplay replay,
      Scenarios scenarios,
      MatchWorkers workers,
      Function<@Nullable Mapping, CompletableFuture<Response>> answer) {
    this.call = call;
    this.catalog = catalog;
    this.replay = replay;
    this.scenarios = scenarios;
    this.workers = workers;
    this.answer = answer;
  }

  /** Tries the candidates in order. After any wait, for the body or a scenario, it starts over. */
  CompletableFuture<Response> choose() {
    return workers.run(call, this::anyNeedsBody, this::search);
  }

  private boolean anyNeedsBody() {
    return adapts()
        || Arrays.stream(catalog.candidates(call.view()))
            .anyMatch(stub -> stub.pattern().needsBody());
  }

  private boolean adapts() {
    return !catalog.recordings().isEmpty() || !replay.table().isEmpty();
  }

  private MatchWorkers.Next search() {
    Mapping[] unhashed = catalog.unhashedCandidates(call.view());
    StubTest test = new StubTest(call, scenarios, () -> catalog.candidates(call.view()));
    RecordingSearch.Choice choice =
        adapts()
            ? new RecordingSearch(call, catalog, replay, test).choose(unhashed)
            : firstMatch(unhashed, test);
    return test.isWaiting()
        ? () -> test.awaited().thenCompose(ready -> choose())
        : () -> confirm(choice, test.seenStates());
  }

  private RecordingSearch.@Nullable Choice firstMatch(Mapping[] unhashed, StubTest test) {
    for (Mapping stub : unhashed) {
      if (test.matches(stub, call.view())) {
        return new RecordingSearch.Choice(stub, null, true);
      }
    }
    return null;
  }

  /** Answers if the states that the choice rests on still hold, and otherwise chooses again. */
  private CompletableFuture<Response> confirm(
      RecordingSearch.@Nullable Choice choice, Map<String, String> seen) {
    Mapping.Step step = choice == null || !choice.moves() ? null : choice.stub().step();
    Map<String, String> moves =
        step == null || step.next() == null ? Map.of() : Map.of(step.scenario(), step.next());
    return seen.isEmpty() && moves.isEmpty()
        ? answer(choice)
        : scenarios
            .step(seen, moves)
            .thenCompose(confirmed -> confirmed ? answer(choice) : choose());
  }

  private CompletableFuture<Response> answer(RecordingSearch.@Nullable Choice choice) {
    NewValues values = choice == null ? null : choice.values();
    if (choice == null || values == null) {
      return answer.apply(choice == null ? null : choice.stub());
    }
    call.continueWith(call.request().withAttribute(NewValues.KEY, values));
    return replay
        .remember(values)
        .thenCompose(kept -> answer.apply(choice.stub()))
        .thenApply(response -> marked(response, choice.stub(), values));
  }

  /** Names in the outcome the values that were not the recorded ones. */
  private static Response marked(Response response, Mapping stub, NewValues values) {
    return values.labels().isEmpty() || response.attribute(CallOutcome.KEY).isPresent()
        ? response
        : response.withAttribute(CallOutcome.KEY, stub.outcome().withNewValues(values.labels()));
  }
}
