package dev.understudy.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import dev.understudy.testing.Tools;
import java.io.IOException;

/** A stub server in a JVM of its own, which ends when its input does. */
final class ReplicaProcess implements AutoCloseable {
  final Process process;
  final String url;

  ReplicaProcess(String redisUrl) throws IOException {
    process =
        new ProcessBuilder(
                Tools.java(),
                "-XX:TieredStopAtLevel=1",
                "-Xmx128m",
                "-cp",
                System.getProperty("java.class.path"),
                ReplicaProcess.class.getName(),
                redisUrl)
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    url = requireNonNull(process.inputReader(UTF_8).readLine(), "the replica did not start");
  }

  public static void main(String[] arguments) throws IOException {
    try (StubServer server = StubServer.start(Stubs.builder().redis(arguments[0]).build())) {
      System.out.println(server.url());
      System.in.readAllBytes();
    }
  }

  @Override
  public void close() throws IOException {
    process.getOutputStream().close();
    process.onExit().join();
  }
}
