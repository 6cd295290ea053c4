package dev.understudy.redis;

import static dev.understudy.testing.TestTls.pem;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.RawSocket;
import dev.understudy.testing.TestTls;
import dev.understudy.testing.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.util.ArrayList;
import java.util.List;

/** A real redis-server on a loopback port, which keeps nothing on disk. */
final class RedisProcess implements AutoCloseable {
  static final String PASSWORD = "hunter2";

  private final Path program = Tools.require("redis-server");
  private final Path folder;
  private final int port = RawSocket.freePort();
  private final List<String> listening;
  private Process process;

  RedisProcess(Path folder) throws IOException {
    this.folder = folder;
    this.listening = List.of("--port", "" + port);
    start();
  }

  /** A server that speaks only TLS, with this certificate. */
  RedisProcess(Path folder, TestTls tls) throws IOException, GeneralSecurityException {
    Key key = tls.keyStore().getKey("test", TestTls.PASSWORD.toCharArray());
    Path both =
        Files.writeString(
            folder.resolve("tls.pem"),
            pem("CERTIFICATE", tls.keyStore().getCertificate("test").getEncoded())
                + pem("PRIVATE KEY", key.getEncoded()));
    this.folder = folder;
    this.listening =
        List.of(
            "--port",
            "0",
            "--tls-port",
            "" + port,
            "--tls-auth-clients",
            "no",
            "--tls-cert-file",
            both.toString(),
            "--tls-key-file",
            both.toString());
    start();
  }

  String url() {
    String scheme = listening.contains("--tls-port") ? "rediss" : "redis";
    return scheme + "://:" + PASSWORD + "@127.0.0.1:" + port + "/3";
  }

  void start() throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                program.toString(),
                "--bind",
                "127.0.0.1",
                "--requirepass",
                PASSWORD,
                "--save",
                "",
                "--dir",
                folder.toString()));
    command.addAll(listening);
    process = new ProcessBuilder(command).redirectErrorStream(true).start();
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
    assertThat(run("SAVE")).isEqualTo("+OK\r\n");
  }

  /** Runs inline commands, one a line, in the replicas' database, and gives the replies. */
  String run(String commands) throws IOException {
    try (RawSocket socket = RawSocket.connect(port)) {
      String replies =
          socket
              .send("AUTH " + PASSWORD + "\r\nSELECT 3\r\n" + commands + "\r\nQUIT\r\n")
              .readToEnd();
      assertThat(replies).doesNotContain("-ERR");
      int ok = "+OK\r\n".length();
      return replies.substring(2 * ok, replies.length() - ok);
    }
  }

  /** Returns once Redis has closed a connection for being idle. */
  void awaitIdleTimeout() throws IOException {
    try (RawSocket socket = RawSocket.connect(port)) {
      socket.readToEnd();
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
