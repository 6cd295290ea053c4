package dev.understudy.bench;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** One section's scratch folder and processes, and how long it measures. */
final class Lab implements AutoCloseable {
  /** The answer of every stub and origin: 1 KiB. */
  static final String BODY = "0123456789abcdef".repeat(64);

  static final int CONNECTIONS = 64;
  static final String JAVA = Path.of(System.getProperty("java.home"), "bin", "java").toString();

  final int warmUpSeconds;
  final int seconds;
  final int rounds;
  private final Path folder = Files.createTempDirectory("understudy-bench");
  private final List<Process> processes = new CopyOnWriteArrayList<>();
  private final Thread atExit = new Thread(this::stopAll);
  private int files;

  Lab(boolean quick) throws IOException {
    warmUpSeconds = quick ? 12 : 20;
    seconds = quick ? 1 : 2;
    rounds = quick ? 7 : 11;
    // nginx's workers run as another user.
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
    Runtime.getRuntime().addShutdownHook(atExit);
  }

  /** A path that nothing uses yet. */
  Path path(String name) {
    return folder.resolve(++files + "-" + name);
  }

  Process start(ProcessBuilder command) throws IOException {
    Process process = command.start();
    processes.add(process);
    return process;
  }

  /** Runs a tool to its successful end, and returns what it printed. */
  String run(List<String> command) throws IOException, InterruptedException {
    Path output = path("output");
    Process process =
        start(
            new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(output.toFile()));
    if (!process.waitFor(5, TimeUnit.MINUTES) || process.exitValue() != 0) {
      throw new IllegalStateException(command + " failed: " + Files.readString(output));
    }
    return Files.readString(output);
  }

  static int freePort() throws IOException {
    try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return probe.getLocalPort();
    }
  }

  /** The value of a {@code name: value} line in a file under /proc. */
  static String field(Path file, String name) throws IOException {
    return Files.readAllLines(file).stream()
        .filter(line -> line.startsWith(name))
        .map(line -> line.split(":", 2)[1].trim())
        .findFirst()
        .orElse("unknown");
  }

  static void stop(Process process) {
    process.destroy();
    process.onExit().completeOnTimeout(process, 10, TimeUnit.SECONDS).join().destroyForcibly();
  }

  private void stopAll() {
    processes.forEach(Process::destroy);
    processes.forEach(Lab::stop);
  }

  @Override
  public void close() throws IOException {
    stopAll();
    Runtime.getRuntime().removeShutdownHook(atExit);
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(path);
      }
    }
  }
}
