package dev.understudy.stubs.internal.replica;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.journal.CallHistory;
import dev.understudy.stubs.internal.journal.DroppedEntries;
import dev.understudy.stubs.internal.journal.Journal;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.journal.JournalEntryCodec;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.spi.SharedStore;
import dev.understudy.stubs.internal.store.StubCatalog;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** The calls of all replicas. Each journal holds its calls until the store has them. */
final class SharedHistory implements CallHistory {
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private final SharedStore store;
  private final Journal journal;
  private final StubCatalog catalog;
  private final Limits limits;
  private long flushed;

  SharedHistory(SharedStore store, Journal journal, StubCatalog catalog, Limits limits) {
    this.store = store;
    this.journal = journal;
    this.catalog = catalog;
    this.limits = limits;
  }

  synchronized void flush() {
    Page page = journal.since(flushed);
    if (page.entries().isEmpty() && page.losses().count() == 0) {
      return;
    }
    List<JournalEntry> finished = page.entries().stream().filter(JournalEntry::isFinished).toList();
    List<SharedStore.Call> calls =
        page.entries().stream()
            .map(
                entry ->
                    new SharedStore.Call(entry.id(), Json.write(JournalEntryCodec.encode(entry))))
            .toList();
    store.log(calls, page.losses().count(), journal.bounds().entries(), journal.bounds().bytes());
    journal.forgetShared(finished, page.losses());
    flushed = page.cursor();
  }

  @Override
  public Page since(long cursor) {
    store.write(Map.of());
    SharedStore.Log log = store.readLog(cursor);
    List<JournalEntry> entries =
        log.calls().stream()
            .map(
                call ->
                    JournalEntryCodec.decode(
                        DefinitionNode.of(Json.read(call, limits)), catalog::get))
            .sorted(Comparator.comparing(JournalEntry::startedAt))
            .toList();
    return new Page(
        entries, new DroppedEntries(log.dropped(), log.dropped(), null), log.revision());
  }

  @Override
  public void awaitChange(long cursor, long nanos) throws InterruptedException {
    TimeUnit.NANOSECONDS.sleep(Math.min(nanos, POLL_NANOS));
  }

  @Override
  public void remove(Collection<JournalEntry> entries) {
    store.unlog(entries.stream().map(JournalEntry::id).toList());
  }

  @Override
  public void clear() {
    store.write(Map.of());
    store.clearLog();
  }
}
