package dev.understudy.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Url;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The command in a JVM of its own, as a user runs it. Both of its outputs are read as one. */
final class Cli implements AutoCloseable {
  private static final String END = "\0";

  private final Process process;
  private final BlockingQueue<String> unread = new LinkedBlockingQueue<>();
  private final StringBuilder printed = new StringBuilder();
  private String url;

  private Cli(List<String> jvmOptions, Map<String, String> environment, List<String> arguments)
      throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Tools.java(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path")));
    command.addAll(jvmOptions);
    command.add(Main.class.getName());
    command.addAll(arguments);
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().putAll(environment);
    process = builder.start();
    Thread reader =
        new Thread(
            () -> {
              try {
                process.inputReader(UTF_8).lines().forEach(unread::add);
              } catch (UncheckedIOException closed) {
                // The process has gone.
              }
              unread.add(END);
            });
    reader.setDaemon(true);
    reader.start();
  }

  /** Starts a server on a free port, and waits until it listens. */
  static Cli server(Object... arguments) throws IOException, InterruptedException {
    return server(List.of(), Map.of(), arguments);
  }

  static Cli server(List<String> jvmOptions, Map<String, String> environment, Object... arguments)
      throws IOException, InterruptedException {
    Cli cli =
        new Cli(
            jvmOptions,
            environment,
            Stream.concat(Arrays.stream(arguments).map(String::valueOf), Stream.of("--port", "0"))
                .toList());
    try {
      cli.url = cli.await("Listening on ").split(" ", -1)[2];
    } catch (AssertionError e) {
      cli.close();
      throw e;
    }
    return cli;
  }

  /** Runs a command that ends by itself with this status, and returns what it printed. */
  static String run(int status, Object... arguments) throws IOException, InterruptedException {
    return run(List.of(), status, arguments);
  }

  static String run(List<String> jvmOptions, int status, Object... arguments)
      throws IOException, InterruptedException {
    try (Cli cli =
        new Cli(jvmOptions, Map.of(), Arrays.stream(arguments).map(String::valueOf).toList())) {
      assertThat(cli.awaitExit()).as(cli.printed()).isEqualTo(status);
      return cli.printed();
    }
  }

  String url() {
    return url;
  }

  int port() {
    return Url.of(url).port();
  }

  /** Reads on to the next line that holds this text, and returns it. */
  String await(String text) throws InterruptedException {
    while (true) {
      String line = unread.poll(60, TimeUnit.SECONDS);
      if (text.equals(line)) {
        return line;
      } else if (line == null || line.equals(END)) {
        throw new AssertionError("No line with \"" + text + "\" in:\n" + printed);
      }
      printed.append(line).append('\n');
      if (line.contains(text)) {
        return line;
      }
    }
  }

  int awaitExit() throws InterruptedException {
    await(END);
    return process.waitFor();
  }

  /** Stops it as Ctrl-C would, and returns all that it printed. */
  String stop() throws InterruptedException {
    process.toHandle().destroy();
    awaitExit();
    return printed();
  }

  /** The lines read so far. */
  String printed() {
    return printed.toString();
  }

  @Override
  public void close() {
    process.toHandle().destroy();
    process.onExit().completeOnTimeout(process, 20, TimeUnit.SECONDS).join().destroyForcibly();
  }
}
