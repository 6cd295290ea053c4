package dev.understudy.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Work that can be put on a process for a while. It fails on any wrong answer. */
@FunctionalInterface
interface Load {
  /** What one run did: {@code count} units of work at {@code rate} a second. */
  record Sample(double count, double rate, double p99Millis) {}

  Sample run(int seconds) throws IOException, InterruptedException;

  /**
   * wrk, going round the probes. It checks statuses and sizes; some probes' bytes are checked
   * after.
   */
  static Load wrk(Lab lab, Running server, String base, int connections, List<Probe> probes)
      throws IOException {
    String requests = probes.stream().map(Probe::asLua).collect(Collectors.joining(",\n"));
    Load load =
        wrk(
            lab,
            base,
            connections,
            "all = {" + requests + "}\nfunction request() at = at % #all + 1; return all[at] end");
    return seconds -> {
      Sample sample = load.run(seconds);
      for (Probe probe : probes.subList(0, Math.min(3, probes.size()))) {
        probe.check(server.port());
      }
      return sample;
    };
  }

  /** wrk, with Lua code that defines {@code request()} and may count in {@code at}. */
  static Load wrk(Lab lab, String base, int connections, String requests) throws IOException {
    Path script =
        Files.writeString(
            lab.path("load.lua"),
            "at = 0\n"
                + requests
                + "\n"
                + "function done(s, latency) local e = s.errors; print('RESULT', s.requests, s.duration, latency:percentile(99), s.bytes, e.connect + e.read + e.write + e.status + e.timeout) end\n");
    return seconds -> {
      String output =
          lab.run(
              List.of(
                  "wrk",
                  "-t1",
                  "-c" + connections,
                  "-d" + seconds,
                  "--timeout",
                  "30",
                  "-s",
                  script.toString(),
                  base));
      double[] result =
          Arrays.stream(output.substring(output.indexOf("RESULT") + 7).trim().split("\\s+", -1))
              .mapToDouble(Double::parseDouble)
              .toArray();
      if (result[4] > 0 || result[3] < result[0] * Lab.BODY.length()) {
        throw new IllegalStateException("Wrong answers under load: " + output);
      }
      return new Sample(result[0], result[0] / result[1] * 1e6, result[2] / 1000);
    };
  }

  static Load wrk(Lab lab, Running server, List<Probe> probes) throws IOException {
    return wrk(lab, server, server.url(), Lab.CONNECTIONS, probes);
  }

  /** h2load over 4 connections of 16 streams each. */
  static Load http2(Lab lab, String base) {
    return seconds ->
        h2load(lab, List.of("-c4", "-m16", "-D" + seconds, base + Probe.PLAIN.path()));
  }

  static Sample h2load(Lab lab, List<String> arguments) throws IOException, InterruptedException {
    Path log = lab.path("h2load");
    String output =
        lab.run(
            Stream.concat(Stream.of("h2load", "--log-file=" + log), arguments.stream()).toList());
    Matcher result =
        Pattern.compile(
                "(?s)([\\d.]+) req/s.*?(\\d+) succeeded, 0 failed, 0 errored.* 2xx, 0 3xx, 0 4xx, 0 5xx.*\\((\\d+)\\) data")
            .matcher(output);
    if (!result.find()
        || Long.parseLong(result.group(3)) < Long.parseLong(result.group(2)) * Lab.BODY.length()) {
      throw new IllegalStateException("Wrong answers under load: " + output);
    }
    double[] micros =
        Files.readAllLines(log).stream()
            .mapToDouble(line -> Double.parseDouble(line.split("\t", -1)[2]))
            .sorted()
            .toArray();
    Files.delete(log);
    return new Sample(
        Double.parseDouble(result.group(2)),
        Double.parseDouble(result.group(1)),
        micros[(int) (micros.length * 0.99)] / 1000);
  }
}
