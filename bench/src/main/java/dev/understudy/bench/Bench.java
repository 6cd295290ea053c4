package dev.understudy.bench;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Runs the sections named on the command line, or all of them. */
public final class Bench {
  @FunctionalInterface
  private interface Section {
    void run(Lab lab) throws Exception;
  }

  private Bench() {}

  public static void main(String[] arguments) throws Exception {
    Map<String, Section> sections = new LinkedHashMap<>();
    sections.put("stub", StubSections::oneStub);
    sections.put("many", StubSections::manyStubs);
    sections.put("bodies", BodySections::rates);
    sections.put("miss", BodySections::misses);
    sections.put("replay", RecordingSections::replay);
    sections.put("heap", RecordingSections::heap);
    sections.put("proxy", ProxySections::reverseProxy);
    sections.put("client", ClientSection::http1);
    sections.put("client-h2", ClientSection::http2);
    sections.put("stream", ProxySections::stream);
    sections.put("start", StartSections::processStart);
    sections.put("first-test", StartSections::firstTest);
    sections.put("fixture", StartSections::fixture);
    sections.put("protocols", StubSections::protocols);
    sections.put("record", RecordingSections::record);
    sections.put("connections", StubSections::connections);
    sections.put("load", StartSections::loading);
    sections.put("contract", ContractSection::run);

    List<String> chosen = new ArrayList<>(List.of(arguments));
    boolean quick = chosen.remove("--quick");
    if (!sections.keySet().containsAll(chosen)) {
      System.err.println(
          "Usage: bench/run [--quick] [SECTION...], with sections from " + sections.keySet());
      System.exit(2);
    }
    System.out.printf(
        "%d cores, %s, Java %s%n",
        Runtime.getRuntime().availableProcessors(),
        Lab.field(Path.of("/proc/cpuinfo"), "model name"),
        Runtime.version());
    for (String name : chosen.isEmpty() ? sections.keySet() : chosen) {
      try (Lab lab = new Lab(quick)) {
        requireNonNull(sections.get(name)).run(lab);
      }
    }
  }
}
