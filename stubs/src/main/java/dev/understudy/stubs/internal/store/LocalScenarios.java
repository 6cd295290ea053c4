package dev.understudy.stubs.internal.store;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.Collection;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;

/** Scenario states in this process. */
public final class LocalScenarios implements Scenarios {
  private final Map<String, String> states = new ConcurrentHashMap<>();

  public LocalScenarios() {}

  @Override
  public boolean isRemote() {
    return false;
  }

  @Override
  public String known(String scenario) {
    return states.getOrDefault(scenario, STARTED);
  }

  @Override
  public synchronized CompletableFuture<Boolean> step(
      Map<String, String> seen, Map<String, String> moves) {
    for (Map.Entry<String, String> state : seen.entrySet()) {
      if (!known(state.getKey()).equals(state.getValue())) {
        return completedFuture(false);
      }
    }
    states.putAll(moves);
    return completedFuture(true);
  }

  @Override
  public synchronized Map<String, String> states() {
    return Map.copyOf(states);
  }

  @Override
  public synchronized void set(String scenario, String state) {
    states.put(scenario, state);
  }

  @Override
  public synchronized void reset(Collection<String> scenarios) {
    scenarios.forEach(states::remove);
  }

  @Override
  public synchronized void resetAll() {
    states.clear();
  }
}
