package dev.understudy.stubs.internal.replica;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.journal.Entry;
import dev.understudy.stubs.internal.journal.EntryCodec;
import dev.understudy.stubs.internal.journal.History;
import dev.understudy.stubs.internal.journal.Journal;
import dev.understudy.stubs.internal.journal.Losses;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.json.Node;
import dev.understudy.stubs.internal.spi.SharedStore;
import dev.understudy.stubs.internal.store.Catalog;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * The calls of all replicas. Each one's own journal holds its calls until they have been passed on.
 */
final class SharedHistory implements History {
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private final SharedStore store;
  private final Journal journal;
  private final Catalog catalog;
  private final Limits limits;
  private long flushed;

  SharedHistory(SharedStore store, Journal journal, Catalog catalog, Limits limits) {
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
    List<Entry> finished = page.entries().stream().filter(Entry::isFinished).toList();
    List<SharedStore.Call> calls =
        page.entries().stream()
            .map(entry -> new SharedStore.Call(entry.id(), Json.write(EntryCodec.encode(entry))))
            .toList();
    store.log(calls, page.losses().count(), journal.bounds().entries(), journal.bounds().bytes());
    journal.handedOver(finished, page.losses());
    flushed = page.cursor();
  }

  @Override
  public Page since(long cursor) {
    store.write(Map.of());
    SharedStore.Log log = store.readLog(cursor);
    List<Entry> entries =
        log.calls().stream()
            .map(call -> EntryCodec.decode(Node.of(Json.read(call, limits)), catalog::get))
            .sorted(Comparator.comparing(Entry::startedAt))
            .toList();
    return new Page(entries, new Losses(log.dropped(), log.dropped(), null), log.revision());
  }

  @Override
  public void awaitChange(long cursor, long nanos) throws InterruptedException {
    TimeUnit.NANOSECONDS.sleep(Math.min(nanos, POLL_NANOS));
  }

  @Override
  public void remove(Collection<Entry> entries) {
    store.unlog(entries.stream().map(Entry::id).toList());
  }

  @Override
  public void clear() {
    store.write(Map.of());
    store.clearLog();
  }
}
