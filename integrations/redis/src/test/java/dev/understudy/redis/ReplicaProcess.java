package dev.understudy.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.understudy.http.HttpException;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** A stub server in a JVM of its own, which ends when its input does. */
final class ReplicaProcess implements AutoCloseable {
  final Process process;
  final String url;

  ReplicaProcess(String redisUrl, String... jvmOptions) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Tools.java(),
                "-XX:TieredStopAtLevel=1",
                "-Xmx128m",
                "-cp",
                System.getProperty("java.class.path")));
    command.addAll(List.of(jvmOptions));
    command.addAll(List.of(ReplicaProcess.class.getName(), redisUrl));
    process = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
    url = requireNonNull(process.inputReader(UTF_8).readLine(), "the replica did not start");
    if (!url.startsWith("http")) {
      close();
      throw new IOException(url);
    }
  }

  public static void main(String[] arguments) throws IOException {
    try (StubServer server = StubServer.start(Stubs.builder().redis(arguments[0]).build())) {
      System.out.println(server.url());
      System.in.readAllBytes();
    } catch (HttpException e) {
      System.out.println(e.getMessage());
    }
  }

  @Override
  public void close() throws IOException {
    process.getOutputStream().close();
    process.onExit().join();
  }
}
