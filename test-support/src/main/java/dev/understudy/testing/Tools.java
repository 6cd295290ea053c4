package dev.understudy.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Assumptions;

/** Programs outside the JDK that some tests need. Without one a test skips, but in CI it fails. */
public final class Tools {
  private Tools() {}

  /** The path of a program on the PATH. */
  public static Path require(String program) {
    Optional<Path> found =
        Arrays.stream(
                Objects.requireNonNullElse(System.getenv("PATH"), "").split(File.pathSeparator))
            .map(folder -> Path.of(folder, program))
            .filter(Files::isExecutable)
            .findFirst();
    assume(found.isPresent(), program + " is not installed");
    return found.orElseThrow();
  }

  /**
   * Skips the test with this reason unless it can run; fails instead if {@code REQUIRE_TOOLS} is
   * set.
   */
  public static void assume(boolean available, String reason) {
    if (!available && System.getenv("REQUIRE_TOOLS") != null) {
      throw new AssertionError(reason + ", and REQUIRE_TOOLS is set");
    }
    Assumptions.assumeTrue(available, reason);
  }

  /** The {@code java} command of this JVM. */
  public static String java() {
    return Path.of(System.getProperty("java.home"), "bin", "java").toString();
  }

  /** Runs a command to its successful end, and returns what it printed. */
  public static String run(String... command) throws IOException, InterruptedException {
    Path output = Files.createTempFile("understudy-test", ".out");
    Process process =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      process.getOutputStream().close();
      boolean ended = process.waitFor(110, TimeUnit.SECONDS);
      String printed = new String(Files.readAllBytes(output), UTF_8);
      assertThat(ended && process.exitValue() == 0)
          .as("%s succeeds; it printed:%n%s", List.of(command), printed)
          .isTrue();
      return printed;
    } finally {
      process.destroyForcibly();
      Files.delete(output);
    }
  }
}
