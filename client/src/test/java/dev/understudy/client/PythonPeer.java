package dev.understudy.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.testing.Tools;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** A server written in Python, which prints its port. Without its packages the test skips. */
record PythonPeer(Process process, String url) {
  private static final String PYTHON = "/usr/bin/python3";

  static PythonPeer start(
      String script, String packages, Path folder, Map<String, String> environment)
      throws Exception {
    Tools.assume(Files.isExecutable(Path.of(PYTHON)), "Python is not installed");
    Path log = folder.resolve("log");
    ProcessBuilder command =
        new ProcessBuilder(PYTHON, Path.of(PythonPeer.class.getResource(script).toURI()).toString())
            .redirectError(log.toFile());
    command.environment().putAll(environment);
    Process process = command.start();
    String port = process.inputReader(UTF_8).readLine();
    if (port == null) {
      process.destroyForcibly().waitFor();
    }
    Tools.assume(port != null, packages + " is not installed: " + Files.readString(log));
    return new PythonPeer(process, "http://127.0.0.1:" + port);
  }

  void stop() throws InterruptedException {
    process.destroyForcibly().waitFor();
  }
}
