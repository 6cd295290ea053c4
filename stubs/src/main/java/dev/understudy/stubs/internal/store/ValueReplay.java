package dev.understudy.stubs.internal.store;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.stubs.internal.values.NewValues;
import dev.understudy.stubs.internal.values.ValueTable;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * How a set of stubs adapts its recordings to new values, and the values that it has been given.
 */
public final class ValueReplay {
  /** Where changes to the table go: straight into it, or to every replica's. */
  public interface Sink {
    /** Completes when later calls will see the entries. It never blocks. */
    CompletableFuture<Void> remember(List<ValueTable.Entry> entries);

    /** Empties the table. It may block. */
    void forget();
  }

  private final ValueTable table;
  private final Sink sink;
  private final Clock clock;
  private final boolean exact;
  private final boolean guesses;

  /**
   * Takes no sink if the table is not shared.
   *
   * @param guesses whether a value that was probably made by the caller may differ
   */
  public ValueReplay(
      ValueTable table, @Nullable Sink sink, Clock clock, boolean exact, boolean guesses) {
    this.table = table;
    this.sink = sink == null ? local(table) : sink;
    this.clock = clock;
    this.exact = exact;
    this.guesses = guesses;
  }

  private static Sink local(ValueTable table) {
    return new Sink() {
      @Override
      public CompletableFuture<Void> remember(List<ValueTable.Entry> entries) {
        entries.forEach(table::put);
        return completedFuture(null);
      }

      @Override
      public void forget() {
        table.clear();
      }
    };
  }

  public ValueTable table() {
    return table;
  }

  public Instant now() {
    return clock.instant();
  }

  /** Whether adapting is off. */
  public boolean isExact() {
    return exact;
  }

  public boolean guesses() {
    return guesses;
  }

  /** Keeps an answer's new values for later calls. It never blocks. */
  public CompletableFuture<Void> remember(NewValues values) {
    List<ValueTable.Entry> entries = values.entries();
    return entries.isEmpty() ? completedFuture(null) : sink.remember(entries);
  }

  /** Goes back to the recorded values. It may block. */
  public void forget() {
    sink.forget();
  }
}
