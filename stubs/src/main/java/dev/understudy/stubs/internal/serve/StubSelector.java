package dev.understudy.stubs.internal.serve;

import dev.understudy.http.Response;
import dev.understudy.stubs.internal.match.MatchDeadline;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.replay.ReplayRules;
import dev.understudy.stubs.internal.store.Scenarios;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Chooses the stub for one call, and moves its scenario on. */
final class StubSelector {
  private static final int STUBS_PER_CHECK = 16;

  private final RequestContext call;
  private final Mapping[] candidates;
  private final Scenarios scenarios;
  private final MatchWorkers workers;
  private final Function<@Nullable Mapping, CompletableFuture<Response>> answer;

  /** The states seen in this pass. Each is read once, so that a pass never sees one change. */
  private Map<String, String> seen = Map.of();

  /** {@code answer} is given the chosen stub, or null if none matches. */
  StubSelector(
      RequestContext call,
      Mapping[] candidates,
      Scenarios scenarios,
      MatchWorkers workers,
      Function<@Nullable Mapping, CompletableFuture<Response>> answer) {
    this.call = call;
    this.candidates = candidates;
    this.scenarios = scenarios;
    this.workers = workers;
    this.answer = answer;
  }

  /** Tries the candidates in order. After any wait, for the body or a scenario, it starts over. */
  CompletableFuture<Response> choose() {
    return workers.run(call, call.request().body().length() > 0 && anyNeedsBody(), this::search);
  }

  private boolean anyNeedsBody() {
    return Arrays.stream(candidates).anyMatch(stub -> stub.pattern().needsBody());
  }

  private MatchWorkers.Next search() {
    seen = Map.of();
    call.bodyWasWanted = false;
    int tried = 0;
    for (Mapping stub : candidates) {
      if (++tried % STUBS_PER_CHECK == 0) {
        MatchDeadline.check();
      }
      // A local state is the cheapest test; a state in Redis is tested only if all else matches.
      if ((!scenarios.isRemote() && !isInState(stub)) || !stub.pattern().matchesHead(call.view())) {
        continue;
      }
      ReplayRules replay = stub.replay();
      if (replay != null && replay.needsDigest() && !call.digested) {
        return () -> digestBody().thenCompose(ready -> choose());
      } else if (replay != null && !replay.accepts(call.request())) {
        continue;
      }
      if (stub.pattern().needsBody()) {
        if (!call.bodyTried()) {
          return () -> call.readBody().thenCompose(ready -> choose());
        }
        call.bodyWasWanted |= replay == null;
        if (!call.hasBody() || !stub.pattern().matchesBody(call.view())) {
          continue;
        }
      }
      if (isInState(stub)) {
        return () -> confirm(stub);
      }
    }
    return () -> confirm(null);
  }

  private boolean isInState(Mapping stub) {
    Mapping.Step step = stub.step();
    if (step == null || step.required() == null) {
      return true;
    }
    if (seen.isEmpty()) {
      seen = new HashMap<>();
    }
    return step.required().equals(seen.computeIfAbsent(step.scenario(), scenarios::known));
  }

  private CompletableFuture<RequestContext> digestBody() {
    call.digested = true;
    List<ReplayRules> replays = new ArrayList<>();
    for (Mapping stub : candidates) {
      ReplayRules replay = stub.replay();
      if (replay != null && replay.needsDigest() && stub.pattern().matchesHead(call.view())) {
        replays.add(replay);
      }
    }
    return ReplayRules.digest(call.request(), replays)
        .toCompletableFuture()
        .thenApply(call::continueWith);
  }

  /** Answers if the states that the choice rests on still hold, and otherwise chooses again. */
  private CompletableFuture<Response> confirm(@Nullable Mapping chosen) {
    Mapping.Step step = chosen == null ? null : chosen.step();
    Map<String, String> moves =
        step == null || step.next() == null ? Map.of() : Map.of(step.scenario(), step.next());
    return seen.isEmpty() && moves.isEmpty()
        ? answer.apply(chosen)
        : scenarios
            .step(seen, moves)
            .thenCompose(confirmed -> confirmed ? answer.apply(chosen) : choose());
  }
}
