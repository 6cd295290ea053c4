package dev.understudy.stubs.internal.record;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The conversations of one session that are not saved yet, whatever protocol carries them. */
final class OpenConversations {
  /**
   * Each with what stops it, as they began. Replay hands out those of one call in the order in
   * which they are saved, so a later one waits for an earlier one to end.
   */
  private final Map<ConversationRecorder, Runnable> unsaved = new LinkedHashMap<>();

  /** What stops each call that has no answer yet. An I/O thread adds to it, so it has no lock. */
  private final Set<Runnable> unanswered = ConcurrentHashMap.newKeySet();

  private boolean closed;

  /** Has {@code stop} run if the session closes before the returned action has. */
  Runnable untilAnswered(Runnable stop) {
    unanswered.add(stop);
    return () -> unanswered.remove(stop);
  }

  /**
   * Adds a conversation, unless the session is closed.
   *
   * @param stop makes it {@link #end}
   */
  synchronized boolean add(ConversationRecorder recorder, Runnable stop) {
    if (!closed) {
      unsaved.put(recorder, stop);
    }
    return !closed;
  }

  /** Ends a conversation, and saves those whose turn it is. With a problem, it is only reported. */
  synchronized void end(ConversationRecorder ended, @Nullable String problem) {
    if (ended.hasEnded()) {
      return;
    }
    ended.end(problem);
    Set<String> stillOpen = new HashSet<>();
    for (ConversationRecorder recorder : List.copyOf(unsaved.keySet())) {
      if (!recorder.hasEnded()) {
        stillOpen.add(recorder.call());
      } else if (recorder.call().isEmpty() || !stillOpen.contains(recorder.call())) {
        unsaved.remove(recorder);
        recorder.save();
      }
    }
  }

  /** Saves the conversations that are still open, as far as they have come. */
  void close() {
    unanswered.forEach(Runnable::run);
    List<Runnable> stops;
    synchronized (this) {
      closed = true;
      stops = List.copyOf(unsaved.values());
    }
    stops.forEach(Runnable::run);
  }
}
