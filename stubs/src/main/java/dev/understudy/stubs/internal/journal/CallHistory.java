package dev.understudy.stubs.internal.journal;

import java.util.Collection;
import java.util.List;

/** The calls to verify against, of this process or of all replicas. Methods may block. */
public interface CallHistory {
  /**
   * Entries, oldest first.
   *
   * @param cursor gives, in a later {@link #since}, only what is new or has changed
   */
  record Page(List<JournalEntry> entries, DroppedEntries losses, long cursor) {}

  /** The entries that were added or have changed after a cursor; 0 gives all. */
  Page since(long cursor);

  /** Waits until there may be something after the cursor, or the time is up. */
  void awaitChange(long cursor, long nanos) throws InterruptedException;

  void remove(Collection<JournalEntry> entries);

  void clear();
}
