package dev.understudy.stubs.internal.journal;

import dev.understudy.stubs.internal.json.MemoryEstimate;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The latest calls of this process. Bodies that are still passing count towards its bytes too. */
public final class Journal implements CallHistory {
  /**
   * How much is kept; without entries, the journal is off.
   *
   * @param bodyBytes the most that is kept of one body
   */
  public record Bounds(int entries, long bytes, int bodyBytes) {}

  private final Bounds bounds;
  private final ArrayDeque<JournalEntry> entries = new ArrayDeque<>();
  private long bytes;
  private long revision;
  private int waiting;
  private long dropped;
  private long droppedMisses;
  private long droppedEver;
  private @Nullable Set<String> droppedPaths = new HashSet<>();
  private volatile boolean wholeBodies;

  public Journal(Bounds bounds) {
    this.bounds = bounds;
  }

  public Bounds bounds() {
    return bounds;
  }

  public boolean isOn() {
    return bounds.entries() > 0;
  }

  /** While a recording is made from the journal, a body may take up half of it. */
  public void keepWholeBodies(boolean whole) {
    wholeBodies = whole;
  }

  long bodyBytes() {
    return !isOn()
        ? 0
        : Math.min(bounds.bytes() / 2, wholeBodies ? Integer.MAX_VALUE / 2 : bounds.bodyBytes());
  }

  synchronized void add(JournalEntry entry, long cost) {
    entry.listed = true;
    entries.addLast(entry);
    update(entry, cost);
  }

  /** Notes that an entry has changed, and holds this many more bytes. */
  void changed(JournalEntry entry, long moreBytes) {
    if (isOn()) {
      synchronized (this) {
        if (entry.listed) {
          update(entry, moreBytes);
        } else {
          abandon(entry);
        }
      }
    }
  }

  /** Notes that there is more to show of an entry, such as a message on its WebSocket. */
  public void touch(JournalEntry entry) {
    changed(entry, 0);
  }

  private void update(JournalEntry entry, long moreBytes) {
    entry.revision = ++revision;
    entry.cost += moreBytes;
    bytes += moreBytes;
    trim();
    if (waiting > 0) {
      notifyAll();
    }
  }

  /** Counts removed stubs that entries still refer to, each against its latest entry. */
  public synchronized void chargeForRemovedStubs(Collection<Mapping> stubs) {
    Set<Mapping> left = new HashSet<>(stubs);
    for (Iterator<JournalEntry> all = entries.descendingIterator();
        all.hasNext() && !left.isEmpty(); ) {
      JournalEntry entry = all.next();
      Mapping stub = entry.stub();
      if (stub != null && left.remove(stub)) {
        long cost = MemoryEstimate.of(stub.toJson());
        entry.cost += cost;
        bytes += cost;
      }
    }
    trim();
  }

  private void trim() {
    while (entries.size() > bounds.entries() || bytes > bounds.bytes()) {
      drop(entries.removeFirst());
    }
  }

  private void drop(JournalEntry entry) {
    unlist(entry);
    dropped++;
    droppedEver++;
    droppedMisses += entry.isMiss() || entry.outcome().equals(CallOutcome.PENDING) ? 1 : 0;
    String path = entry.head().url().path();
    if (droppedPaths != null
        && droppedPaths.add(path.isEmpty() ? "/" : path)
        && (droppedPaths.size() > DroppedEntries.MOST_PATHS
            || path.length() > DroppedEntries.LONGEST_PATH)) {
      droppedPaths = null;
    }
  }

  private void unlist(JournalEntry entry) {
    entry.listed = false;
    bytes -= entry.cost;
    if (!entry.isFinished()) {
      abandon(entry);
    }
  }

  private static void abandon(JournalEntry entry) {
    entry.requestBody().abandon();
    JournalEntry.Answer answer = entry.answer();
    if (answer != null) {
      answer.body().abandon();
    }
  }

  @Override
  public synchronized Page since(long cursor) {
    List<JournalEntry> changed = new ArrayList<>();
    if (cursor != revision) {
      for (JournalEntry entry : entries) {
        if (entry.revision > cursor) {
          changed.add(entry);
        }
      }
    }
    return new Page(
        changed,
        dropped == 0
            ? DroppedEntries.NONE
            : new DroppedEntries(
                dropped, droppedMisses, droppedPaths == null ? null : Set.copyOf(droppedPaths)),
        revision);
  }

  /** Forgets the entries and drop counts that the shared store now holds. */
  public synchronized void forgetShared(Collection<JournalEntry> finished, DroppedEntries losses) {
    remove(finished);
    dropped -= losses.count();
    droppedMisses -= losses.misses();
  }

  @Override
  public synchronized void awaitChange(long cursor, long nanos) throws InterruptedException {
    long deadline = System.nanoTime() + nanos;
    waiting++;
    try {
      for (long left = nanos; revision == cursor && left > 0; left = deadline - System.nanoTime()) {
        TimeUnit.NANOSECONDS.timedWait(this, left);
      }
    } finally {
      waiting--;
    }
  }

  @Override
  public synchronized void remove(Collection<JournalEntry> removed) {
    removed.stream().filter(entry -> entry.listed).forEach(this::unlist);
    entries.removeIf(entry -> !entry.listed);
  }

  @Override
  public synchronized void clear() {
    entries.forEach(this::unlist);
    entries.clear();

    dropped = 0;
    droppedMisses = 0;
    droppedPaths = new HashSet<>();
  }

  public synchronized int size() {
    return entries.size();
  }

  public synchronized long bytes() {
    return bytes;
  }

  public synchronized long droppedEver() {
    return droppedEver;
  }
}
