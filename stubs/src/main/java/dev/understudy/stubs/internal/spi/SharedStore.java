package dev.understudy.stubs.internal.spi;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * State that several processes share: values that each keeps a copy of, scenario states, and a log
 * of calls. Methods block, but for {@link #step}, and fail with {@link StoreUnavailableException}.
 */
public interface SharedStore extends AutoCloseable {
  /** Found through {@link java.util.ServiceLoader}. */
  interface Provider {
    /** Makes a store, which connects when it is started. */
    SharedStore create(String url, Consumer<String> onProblem);
  }

  /** The process that keeps a copy. */
  interface Member {
    /**
     * These keys have changed, and are to be {@link SharedStore#read}. Calls never overlap.
     *
     * @param complete whether they are all the keys there are
     */
    void changed(Set<String> keys, boolean complete);

    /**
     * Hands the calls seen so far to {@link SharedStore#log}. Called often, and before a write is
     * confirmed.
     */
    void flush();

    /** What to put back into a store that has lost its data. */
    Map<String, byte[]> copy();
  }

  /** A call in the log; a later one with the same id replaces it. */
  record Call(String id, String json) {}

  /**
   * Calls as JSON, oldest first.
   *
   * @param dropped how many others were dropped for room, or lost
   */
  record Log(List<String> calls, long dropped, long revision) {}

  /** Connects, and returns once the member has every value. */
  void start(Member member);

  /** The values of these keys; an empty array stands for none. */
  List<byte[]> read(List<String> keys);

  /**
   * Sets values as one step; an empty array deletes. Returns once every live member has taken them
   * in and has flushed, so a write of nothing brings the log up to date.
   */
  void write(Map<String, byte[]> values);

  /**
   * If each scenario is in the state seen, makes the moves and gives an empty map. Otherwise it
   * gives their true states. A scenario without a state is in {@code initial}.
   */
  CompletableFuture<Map<String, String>> step(
      Map<String, String> seen, Map<String, String> moves, String initial);

  Map<String, String> states();

  void forgetStates(Collection<String> scenarios);

  /** Adds calls and the count of those lost on the way, then drops the oldest beyond the bounds. */
  void log(List<Call> calls, long lost, int mostCalls, long mostBytes);

  /** The calls that were logged or replaced after a revision. */
  Log readLog(long afterRevision);

  void unlog(Collection<String> ids);

  void clearLog();

  boolean isConnected();

  @Override
  void close();
}
