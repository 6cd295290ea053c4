package dev.understudy.stubs.internal.journal;

import java.math.BigDecimal;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;

/** Counts finished calls by outcome and duration, since the start. */
public final class CallMetrics {
  private static final List<String> OUTCOMES =
      List.of("stubbed", "forwarded", "recorded", "missed", "failed");
  private static final long[] BOUNDS_MICROS = {
    100, 500, 1_000, 5_000, 10_000, 50_000, 100_000, 500_000, 1_000_000, 5_000_000, 30_000_000
  };

  /** For each outcome: a count per bound, the count beyond the last, and the sum of nanoseconds. */
  private final LongAdder[][] cells = new LongAdder[OUTCOMES.size()][BOUNDS_MICROS.length + 2];

  public CallMetrics() {
    for (LongAdder[] row : cells) {
      for (int i = 0; i < row.length; i++) {
        row[i] = new LongAdder();
      }
    }
  }

  void count(JournalEntry entry) {
    LongAdder[] row = cells[Math.max(0, OUTCOMES.indexOf(entry.outcome().kind()))];
    long nanos = entry.nanos();
    int bucket = 0;
    while (bucket < BOUNDS_MICROS.length && nanos > BOUNDS_MICROS[bucket] * 1000) {
      bucket++;
    }
    row[bucket].increment();
    row[row.length - 1].add(nanos);
  }

  /** Appends the counts in Prometheus's text format. */
  public void writeTo(StringBuilder out) {
    String histogram = "understudy_call_duration_seconds";
    StringBuilder totals = new StringBuilder();
    describe(totals, "understudy_calls_total", "counter", "Finished calls.");
    describe(out, histogram, "histogram", "Time from a request's head to its answer's last byte.");
    for (int outcome = 0; outcome < cells.length; outcome++) {
      String label = "{outcome=\"" + OUTCOMES.get(outcome) + "\"";
      LongAdder[] row = cells[outcome];
      long count = 0;
      for (int i = 0; i <= BOUNDS_MICROS.length; i++) {
        count += row[i].sum();
        out.append(
            histogram
                + "_bucket"
                + label
                + ",le=\""
                + (i < BOUNDS_MICROS.length ? decimal(BOUNDS_MICROS[i], 6) : "+Inf")
                + "\"} "
                + count
                + "\n");
      }
      out.append(histogram + "_sum" + label + "} " + decimal(row[row.length - 1].sum(), 9) + "\n");
      out.append(histogram + "_count" + label + "} " + count + "\n");
      totals.append("understudy_calls_total" + label + "} " + count + "\n");
    }
    out.append(totals);
  }

  /** Appends a metric that has one value. */
  public static void write(StringBuilder out, String name, String type, String help, long value) {
    describe(out, name, type, help);
    out.append(name + " " + value + "\n");
  }

  private static void describe(StringBuilder out, String name, String type, String help) {
    out.append("# HELP " + name + " " + help + "\n# TYPE " + name + " " + type + "\n");
  }

  private static String decimal(long value, int scale) {
    return BigDecimal.valueOf(value, scale).stripTrailingZeros().toPlainString();
  }
}
