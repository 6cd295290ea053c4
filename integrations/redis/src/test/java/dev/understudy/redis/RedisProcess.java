package dev.understudy.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.RawSocket;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Path;

/** A real redis-server on a loopback port, which keeps nothing on disk. */
final class RedisProcess implements AutoCloseable {
  static final String PASSWORD = "hunter2";

  private final Path program = Tools.require("redis-server");
  private final Path folder;
  private final int port = RawSocket.freePort();
  private Process process;

  RedisProcess(Path folder) throws IOException {
    this.folder = folder;
    start();
  }

  String url() {
    return "redis://:" + PASSWORD + "@127.0.0.1:" + port + "/3";
  }

  void start() throws IOException {
    process =
        new ProcessBuilder(
                program.toString(),
                "--bind",
                "127.0.0.1",
                "--port",
                "" + port,
                "--requirepass",
                PASSWORD,
                "--save",
                "",
                "--dir",
                folder.toString())
            .redirectErrorStream(true)
            .start();
    assertThat(
            process
                .inputReader(UTF_8)
                .lines()
                .filter(line -> line.contains("Ready to accept"))
                .findFirst())
        .isPresent();
  }

  /** Writes a snapshot, which the next start loads. */
  void save() throws IOException {
    try (RawSocket socket = RawSocket.connect(port)) {
      assertThat(socket.send("AUTH " + PASSWORD + "\r\nSAVE\r\nQUIT\r\n").readToEnd())
          .isEqualTo("+OK\r\n".repeat(3));
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
