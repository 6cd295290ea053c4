package dev.understudy.bench;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A process under measurement, with its children; the port is 0 if it serves nothing. */
record Running(Process process, int port, double startMillis) {
  /** Starts a server, and waits for its first right answer. */
  static Running server(Lab lab, List<String> command, int port, Probe first)
      throws IOException, InterruptedException {
    Path log = lab.path("log");
    long started = System.nanoTime();
    Process process =
        lab.start(
            new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()));
    while (true) {
      try {
        new Socket(InetAddress.getLoopbackAddress(), port).close();
        first.check(port);
        return new Running(process, port, (System.nanoTime() - started) / 1e6);
      } catch (IOException notYet) {
        if (process.waitFor(5, TimeUnit.MILLISECONDS)
            || System.nanoTime() - started > TimeUnit.MINUTES.toNanos(3)) {
          throw new IllegalStateException(
              command + " did not start: " + Files.readString(log), notYet);
        }
      }
    }
  }

  String url() {
    return "http://127.0.0.1:" + port;
  }

  private List<ProcessHandle> family() {
    return Stream.concat(Stream.of(process.toHandle()), process.descendants()).toList();
  }

  long cpuNanos() {
    return family().stream()
        .mapToLong(each -> each.info().totalCpuDuration().orElse(Duration.ZERO).toNanos())
        .sum();
  }

  /** The highest resident memory so far. */
  long peakMebibytes() throws IOException {
    long kibibytes = 0;
    for (ProcessHandle each : family()) {
      kibibytes +=
          Long.parseLong(
              Lab.field(Path.of("/proc/" + each.pid() + "/status"), "VmHWM").replace(" kB", ""));
    }
    return kibibytes / 1024;
  }
}
