package dev.understudy.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class TerminalTest {
  @Test
  void aStuckTerminalHoldsNobodyUpAndTheLossIsCounted() {
    CompletableFuture<Boolean> unstuck = new CompletableFuture<>();
    ByteArrayOutputStream written =
        new ByteArrayOutputStream() {
          @Override
          public synchronized void write(byte[] bytes, int offset, int length) {
            unstuck.join();
            super.write(bytes, offset, length);
          }
        };
    PrintStream stuck = new PrintStream(written, true, UTF_8);
    try (Terminal terminal = new Terminal(stuck, stuck)) {
      for (int i = 0; i < 100_000; i++) {
        terminal.call(() -> "GET /\u001b[2J");
      }
      unstuck.complete(true);
    }
    assertThat(written.toString(UTF_8))
        .contains("GET /\\x1b[2J", "lines left out")
        .doesNotContain("\u001b");
  }
}
