package dev.understudy.stubs;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** WireMock 4 in a JVM of its own, since version 3 is on the class path. */
final class WireMock4 implements AutoCloseable {
  private final Process process;
  private final int port;

  WireMock4(Path root) throws IOException {
    Path jar = Path.of(System.getProperty("project.root"), "stubs/target/peers/wiremock4.jar");
    Tools.assume(Files.exists(jar), "Maven has not copied " + jar);
    process =
        new ProcessBuilder(
                Tools.java(),
                "-XX:TieredStopAtLevel=1",
                "-jar",
                jar.toString(),
                "--bind-address=127.0.0.1",
                "--port=0",
                "--root-dir=" + root)
            .redirectErrorStream(true)
            .start();
    port =
        process
            .inputReader(UTF_8)
            .lines()
            .filter(line -> line.startsWith("port:"))
            .map(line -> Integer.parseInt(line.replaceAll("\\D", "")))
            .findFirst()
            .orElseThrow();
  }

  String url() {
    return "http://127.0.0.1:" + port;
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
