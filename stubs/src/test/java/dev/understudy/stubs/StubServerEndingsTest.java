package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.internal.concurrent.IoThread;
import dev.understudy.testing.RawSocket;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A stub server whose caller closes its sending side, or whose I/O thread dies. */
class StubServerEndingsTest {
  private static String get(String path) {
    return "GET " + path + " HTTP/1.1\r\nHost: localhost\r\n\r\n";
  }

  @ParameterizedTest
  @CsvSource({"/file, the last line", "/missing, 404", "/__admin/mappings, big.txt"})
  void aCallerThatClosesItsSendingSideIsAnswered(String path, String expected, @TempDir Path root)
      throws IOException {
    Files.writeString(
        Files.createDirectory(root.resolve("__files")).resolve("big.txt"),
        "x".repeat(1_000_000) + "the last line");
    Files.writeString(
        Files.createDirectory(root.resolve("mappings")).resolve("file.json"),
        "{\"request\": {\"url\": \"/file\"}, \"response\": {\"bodyFileName\": \"big.txt\"}}");
    try (StubServer server = StubServer.start(root);
        RawSocket first = RawSocket.connect(server.port());
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port());
        RawSocket caller = new RawSocket(socket)) {
      // Loading classes on a busy machine could look like an answer that stands still.
      first.send(get(path)).readHead();
      caller.send(get(path));
      socket.shutdownOutput();
      assertThat(caller.readToEnd()).contains(expected);
    }
  }

  @Test
  void itStopsAndSaysWhyWhenAnIoThreadDies() throws IOException {
    try (StubServer server =
            StubServer.builder()
                .filter(
                    (request, next) -> {
                      ((IoThread) Thread.currentThread()).loop().shutdown();
                      return new CompletableFuture<>();
                    })
                .start(Stubs.create());
        RawSocket caller = RawSocket.connect(server.port())) {
      caller.send(get("/"));
      assertThatThrownBy(() -> server.stopped().get(30, TimeUnit.SECONDS))
          .cause()
          .isInstanceOf(IllegalStateException.class)
          .hasMessageContainingAll("has stopped", "I/O thread", "died");
    }
  }
}
