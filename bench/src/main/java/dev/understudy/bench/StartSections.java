package dev.understudy.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** How long things take to start. */
final class StartSections {
  private StartSections() {}

  static void processStart(Lab lab) throws Exception {
    Folder one = Folder.exactPaths(lab, 1);
    String root = one.root().toString();
    List<String> launcher =
        List.of(
            "env",
            "XDG_CACHE_HOME=" + lab.path("cache"),
            "JAVA_HOME=" + System.getProperty("java.home"),
            "UNDERSTUDY_JAR=" + Path.of(Servers.JAR).toAbsolutePath(),
            "cli/src/dist/bin/understudy");
    Map<String, Callable<Running>> starts = new LinkedHashMap<>();
    starts.put("WireMock", () -> Servers.wireMock(lab, one.first(), one.root()));
    starts.put("Understudy, java -jar", () -> Servers.understudy(lab, one.first(), "serve", root));
    starts.put(
        "Understudy, launcher",
        () -> Servers.understudy(lab, launcher, one.first(), "serve", root));
    Map<String, List<Double>> times = new LinkedHashMap<>();
    // Round 0 is not counted: it fills the disk cache, and has the launcher make its archive.
    for (int round = 0; round <= 2 * lab.rounds + 1; round++) {
      for (Map.Entry<String, Callable<Running>> start : starts.entrySet()) {
        Running server = start.getValue().call();
        Lab.stop(server.process());
        if (round > 0) {
          times
              .computeIfAbsent(start.getKey(), name -> new ArrayList<>())
              .add(server.startMillis());
        }
      }
    }
    Race.header("Process start to first answer", "", "ms", "Ratio");
    double baseline = Race.median(requireNonNull(times.get("WireMock")), Double::doubleValue);
    times.forEach(
        (name, millis) ->
            Race.row(
                "%s | %,.0f | %.2f",
                name,
                Race.median(millis, Double::doubleValue),
                Race.median(millis, Double::doubleValue) / baseline));
  }

  static void loading(Lab lab) throws IOException, InterruptedException {
    Race.header("Process start to first answer, by the number of stubs", "Stubs", "ms", "Peak MiB");
    for (int count : new int[] {1000, 10_000, 100_000}) {
      Folder folder = Folder.exactPaths(lab, count);
      Running server =
          Servers.understudy(
              lab,
              List.of(Lab.JAVA, "-Xmx1g", "-jar", Servers.JAR),
              folder.first(),
              "serve",
              folder.root().toString());
      Race.row("%,d | %,.0f | %d", count, server.startMillis(), server.peakMebibytes());
      Lab.stop(server.process());
    }
  }

  /** Each kit runs in JVMs of its own, by turns. */
  static void firstTest(Lab lab) throws IOException, InterruptedException {
    Map<Class<?>, String> kits = new LinkedHashMap<>();
    kits.put(FirstTest.WithWireMock.class, "WireMock's extension");
    kits.put(FirstTest.WithUnderstudy.class, "`@WithStubs`");
    Map<Class<?>, List<Double>> times = new LinkedHashMap<>();
    for (int round = 0; round < lab.rounds; round++) {
      for (Class<?> kit : kits.keySet()) {
        String output =
            lab.run(
                List.of(
                    Lab.JAVA,
                    "-cp",
                    System.getProperty("java.class.path"),
                    FirstTest.class.getName(),
                    kit.getName()));
        times
            .computeIfAbsent(kit, key -> new ArrayList<>())
            .add(Double.parseDouble(output.substring(output.lastIndexOf("RESULT") + 7)));
      }
    }
    Race.header("The first test of a cold JVM", "", "ms", "Ratio");
    double baseline =
        Race.median(requireNonNull(times.get(FirstTest.WithWireMock.class)), Double::doubleValue);
    times.forEach(
        (kit, millis) -> {
          double median = Race.median(millis, Double::doubleValue);
          Race.row("%s | %,.0f | %.2f", requireNonNull(kits.get(kit)), median, median / baseline);
        });
  }

  static void fixture(Lab lab) throws IOException, InterruptedException {
    Race.header("A warm per-test server", "", "Median ms", "p99 ms");
    System.out.print(
        lab.run(
            List.of(
                Lab.JAVA,
                "-cp",
                System.getProperty("java.class.path"),
                FixtureCycle.class.getName())));
  }
}
