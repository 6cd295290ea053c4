package dev.understudy.bench;

import java.io.IOException;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Compares contenders: each is warmed up, and then they take turns, so that a slow spell of the
 * machine falls on all of them. It prints medians over the rounds; a ratio is to the first one's
 * rate in the same round.
 */
final class Race {
  private record Contender(
      String name,
      Running running,
      Load load,
      boolean jvm,
      List<Load.Sample> samples,
      List<Double> cpuMicros) {}

  private static final int WARM_UP_RUNS = 4;

  private final Lab lab;
  private final List<Contender> contenders = new ArrayList<>();

  Race(Lab lab) {
    this.lab = lab;
  }

  Race add(String name, Running running, Load load) {
    contenders.add(
        new Contender(
            name, running, load, !name.startsWith("nginx"), new ArrayList<>(), new ArrayList<>()));
    return this;
  }

  /** Adds a server under wrk's load. */
  Race add(String name, Running server, List<Probe> probes) throws IOException {
    return add(name, server, Load.wrk(lab, server, probes));
  }

  void run(String title, String unit) throws IOException, InterruptedException {
    for (Contender each : contenders) {
      // In several runs, so that opening and closing connections is compiled too.
      for (int run = 0; run < (each.jvm() ? WARM_UP_RUNS : 1); run++) {
        each.load().run(each.jvm() ? lab.warmUpSeconds / WARM_UP_RUNS : 1);
      }
    }
    for (int round = 0; round < lab.rounds; round++) {
      for (Contender each : contenders) {
        long before = each.running().cpuNanos();
        Load.Sample sample = each.load().run(lab.seconds);
        each.samples().add(sample);
        each.cpuMicros().add((each.running().cpuNanos() - before) / 1e3 / sample.count());
      }
    }
    header(title, "", unit + "/s", "Range", "Ratio", "p99 ms", "CPU \u00b5s each", "Peak MiB");
    List<Load.Sample> baseline = contenders.get(0).samples();
    List<Integer> rounds = IntStream.range(0, lab.rounds).boxed().toList();
    for (Contender each : contenders) {
      double rate = median(each.samples(), Load.Sample::rate);
      DoubleSummaryStatistics range =
          each.samples().stream().mapToDouble(Load.Sample::rate).summaryStatistics();
      row(
          "%s | %,.0f | %,.0f to %,.0f | %.2f | %.1f | %,.1f | %d",
          each.name(),
          rate,
          range.getMin(),
          range.getMax(),
          median(rounds, round -> each.samples().get(round).rate() / baseline.get(round).rate()),
          median(each.samples(), Load.Sample::p99Millis),
          median(each.cpuMicros(), Double::doubleValue),
          each.running().peakMebibytes());
    }
    contenders.forEach(each -> Lab.stop(each.running().process()));
  }

  static <T> double median(List<T> samples, ToDoubleFunction<T> value) {
    return samples.stream().mapToDouble(value).sorted().toArray()[samples.size() / 2];
  }

  static void header(String title, String... columns) {
    System.out.printf(
        "%n### %s%n%n| %s |%n|---%s|%n",
        title, String.join(" | ", columns), "|--:".repeat(columns.length - 1));
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be one more dependency.
  static void row(String format, Object... values) {
    System.out.println("| " + String.format(Locale.ROOT, format, values) + " |");
  }
}
