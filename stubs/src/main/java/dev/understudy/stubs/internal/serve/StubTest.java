package dev.understudy.stubs.internal.serve;

import static java.util.Objects.requireNonNull;

import dev.understudy.stubs.internal.match.MatchDeadline;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.replay.ReplayRules;
import dev.understudy.stubs.internal.store.Scenarios;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Tests stubs against one call, in one pass. Once a test needs a body that is not there yet, every
 * later one fails, and the pass is to be repeated after {@link #awaited()}.
 */
final class StubTest {
  private static final int STUBS_PER_CHECK = 16;

  private final RequestContext call;
  private final Scenarios scenarios;
  private final Supplier<Mapping[]> candidates;

  /** The states seen. Each is read once, so that a pass never sees one change. */
  private Map<String, String> seen = Map.of();

  private @Nullable Supplier<CompletableFuture<RequestContext>> awaited;
  private int tried;

  /** {@code candidates} gives all the stubs that the pass may test. */
  StubTest(RequestContext call, Scenarios scenarios, Supplier<Mapping[]> candidates) {
    this.call = call;
    this.scenarios = scenarios;
    this.candidates = candidates;
    call.bodyWasWanted = false;
  }

  /** {@code view} is the call's request, possibly with other values. */
  boolean matches(Mapping stub, RequestView view) {
    if (!mayBeInState(stub) || !stub.pattern().matchesHead(view)) {
      return false;
    }
    ReplayRules replay = stub.replay();
    if (replay != null && replay.needsDigest() && !call.digested) {
      awaited = () -> digestBody(replay);
      return false;
    } else if (replay != null && !replay.accepts(call.request())) {
      return false;
    }
    if (stub.pattern().needsBody()) {
      if (!hasTriedBody()) {
        return false;
      }
      call.bodyWasWanted |= replay == null;
      if (!call.hasBody()
          || !stub.pattern().matchesBody(replay == null ? view : replay.bodyView(view))) {
        return false;
      }
    }
    return isInState(stub);
  }

  /** A local state is the cheapest test; a state in Redis is tested only if all else matches. */
  boolean mayBeInState(Mapping stub) {
    if (++tried % STUBS_PER_CHECK == 0) {
      MatchDeadline.check();
    }
    return !isWaiting() && (scenarios.isRemote() || isInState(stub));
  }

  /** If it has not, the pass waits for the body. */
  boolean hasTriedBody() {
    if (!call.bodyTried() && awaited == null) {
      awaited = call::readBody;
    }
    return call.bodyTried();
  }

  boolean isWaiting() {
    return awaited != null;
  }

  /** Starts what the pass has to wait for. */
  CompletableFuture<RequestContext> awaited() {
    return requireNonNull(awaited).get();
  }

  Map<String, String> seenStates() {
    return seen;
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

  private CompletableFuture<RequestContext> digestBody(ReplayRules asking) {
    call.digested = true;
    List<ReplayRules> replays = new ArrayList<>(List.of(asking));
    for (Mapping stub : candidates.get()) {
      ReplayRules replay = stub.replay();
      if (replay != null && replay.needsDigest() && stub.pattern().matchesHead(call.view())) {
        replays.add(replay);
      }
    }
    return ReplayRules.digest(call.request(), replays)
        .toCompletableFuture()
        .thenApply(call::continueWith);
  }
}
