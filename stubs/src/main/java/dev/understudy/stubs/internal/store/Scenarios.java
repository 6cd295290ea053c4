package dev.understudy.stubs.internal.store;

import java.util.Collection;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * The state of each scenario. A call chooses its stub by the states as last known, and then has
 * that choice confirmed in one atomic {@link #step}; if another call came first, it chooses again.
 */
public interface Scenarios {
  /** The state in which every scenario begins. */
  String STARTED = "Started";

  /** Whether the states are elsewhere, so that a step is a round trip. */
  boolean isRemote();

  /** The state as last known here. It never blocks. */
  String known(String scenario);

  /**
   * If each scenario is in the state that the call saw, makes the moves and gives true. Otherwise
   * it brings what is known up to date, and gives false. It never blocks.
   */
  CompletableFuture<Boolean> step(Map<String, String> seen, Map<String, String> moves);

  /** The true state of each scenario that has moved. This and the following methods may block. */
  Map<String, String> states();

  void set(String scenario, String state);

  void reset(Collection<String> scenarios);

  void resetAll();
}
