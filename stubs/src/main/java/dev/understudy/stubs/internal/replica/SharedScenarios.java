package dev.understudy.stubs.internal.replica;

import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.stubs.internal.spi.SharedStore;
import dev.understudy.stubs.internal.store.Scenarios;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Scenario states in the shared store, with a local cache that each step verifies. */
final class SharedScenarios implements Scenarios {
  private static final int MOST_GUESSES = 100_000;

  private final SharedStore store;
  private final Map<String, String> guesses = new ConcurrentHashMap<>();

  SharedScenarios(SharedStore store) {
    this.store = store;
  }

  @Override
  public boolean isRemote() {
    return true;
  }

  @Override
  public String known(String scenario) {
    return guesses.getOrDefault(scenario, STARTED);
  }

  @Override
  public CompletableFuture<Boolean> step(Map<String, String> seen, Map<String, String> moves) {
    return store
        .step(seen, moves, STARTED)
        .thenApply(
            actual -> {
              if (guesses.size() > MOST_GUESSES) {
                guesses.clear();
              }
              guesses.putAll(actual.isEmpty() ? moves : actual);
              return actual.isEmpty();
            });
  }

  @Override
  public Map<String, String> states() {
    return store.states();
  }

  @Override
  public void set(String scenario, String state) {
    Futures.await(step(Map.of(), Map.of(scenario, state)));
  }

  @Override
  public void reset(Collection<String> scenarios) {
    store.forgetStates(scenarios);
  }

  @Override
  public void resetAll() {
    reset(states().keySet());
  }
}
