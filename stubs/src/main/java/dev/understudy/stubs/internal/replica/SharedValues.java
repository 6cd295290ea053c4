package dev.understudy.stubs.internal.replica;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Limits;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.spi.SharedStore;
import dev.understudy.stubs.internal.store.ValueReplay;
import dev.understudy.stubs.internal.values.ValueTable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * Keeps every replica's table of new values equal, with one key in the shared store for each entry.
 * Entries that arrive during a write go out together in the next.
 */
final class SharedValues implements ValueReplay.Sink {
  private static final String PREFIX = "value:";
  private static final byte[] NONE = {};

  private final SharedStore store;
  private final ValueTable table;
  private final Limits limits;
  private Map<String, byte[]> pending = new HashMap<>();
  private CompletableFuture<Void> written = new CompletableFuture<>();
  private boolean writing;

  SharedValues(SharedStore store, ValueTable table, Limits limits) {
    this.store = store;
    this.table = table;
    this.limits = limits;
  }

  static boolean isValue(String key) {
    return key.startsWith(PREFIX);
  }

  @Override
  public synchronized CompletableFuture<Void> remember(List<ValueTable.Entry> entries) {
    for (ValueTable.Entry entry : entries) {
      pending.put(PREFIX + entry.key(), encode(entry));
      table.put(entry).forEach(evicted -> pending.put(PREFIX + evicted, NONE));
    }
    CompletableFuture<Void> done = written.copy();
    if (!writing) {
      writing = true;
      Threads.workers().execute(this::writeAll);
    }
    return done;
  }

  private void writeAll() {
    while (true) {
      Map<String, byte[]> batch;
      CompletableFuture<Void> done;
      synchronized (this) {
        if (pending.isEmpty()) {
          writing = false;
          return;
        }
        batch = pending;
        done = written;
        pending = new HashMap<>();
        written = new CompletableFuture<>();
      }
      try {
        store.write(batch);
        done.completeAsync(() -> null, Threads.workers());
      } catch (RuntimeException e) {
        done.completeExceptionally(e);
      }
    }
  }

  @Override
  public void forget() {
    Map<String, byte[]> keys = copy();
    if (!keys.isEmpty()) {
      keys.replaceAll((key, value) -> NONE);
      store.write(keys);
    }
  }

  /** Takes in what the store has under these keys; if {@code complete}, it has no others. */
  void changed(List<String> keys, boolean complete) {
    if (complete) {
      table.clear();
    }
    if (keys.isEmpty()) {
      return;
    }
    List<ValueTable.Entry> entries = new ArrayList<>();
    Iterator<byte[]> values = store.read(keys).iterator();
    for (String key : keys) {
      byte[] value = values.next();
      if (value.length == 0) {
        table.remove(key.substring(PREFIX.length()));
      } else {
        entries.add(decode(DefinitionNode.of(Json.read(value, limits))));
      }
    }
    entries.sort(Comparator.comparingLong(ValueTable.Entry::number));
    for (ValueTable.Entry entry : entries) {
      List<String> evicted = table.put(entry);
      synchronized (this) {
        evicted.forEach(key -> pending.put(PREFIX + key, NONE));
      }
    }
  }

  Map<String, byte[]> copy() {
    Map<String, byte[]> values = new HashMap<>();
    table.entries().forEach(entry -> values.put(PREFIX + entry.key(), encode(entry)));
    return values;
  }

  private static byte[] encode(ValueTable.Entry entry) {
    return Json.write(
            Json.object(
                "value",
                entry.value(),
                "old",
                entry.old(),
                "first",
                entry.first(),
                "field",
                entry.field(),
                "label",
                entry.label(),
                "supersedes",
                entry.supersedes(),
                "number",
                entry.number(),
                "companions",
                entry.companions()))
        .getBytes(UTF_8);
  }

  private static ValueTable.Entry decode(DefinitionNode entry) {
    Map<String, String> companions = new HashMap<>();
    entry.get("companions").fields().forEach((old, value) -> companions.put(old, value.text()));
    return new ValueTable.Entry(
        entry.get("value").text(),
        entry.get("old").text(),
        entry.get("first").text(),
        entry.get("field").text(),
        entry.get("label").text(),
        entry.get("supersedes").bool(),
        entry.get("number").longValue(),
        Map.copyOf(companions));
  }
}
