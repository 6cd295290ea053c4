package dev.understudy.transport;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.testing.RawSocket;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class RequestHeadTest {
  private static final Handler METHOD =
      request -> completedFuture(Response.ok(Body.text(request.method())));

  @RegisterExtension final Sites sites = new Sites();

  private static String get(String fields) {
    return "GET / HTTP/1.1\r\nHost: h\r\n" + fields + "\r\n";
  }

  @Test
  void theFieldsOfEachRequestAreCountedHoweverShortTheyAre() throws IOException {
    try (RawSocket socket = RawSocket.connect(sites.serve(METHOD))) {
      assertThat(socket.send(get("a:\r\n".repeat(4095))).readMessage()).endsWith("GET");
      assertThat(socket.send(get("a:\r\n".repeat(4095))).readMessage()).endsWith("GET");
      assertThat(socket.send(get("a:\r\n".repeat(4096))).readToEnd())
          .startsWith("HTTP/1.1 431")
          .contains("headers limit", "4096 fields");
    }
  }

  @Test
  void onlyALengthOrChunksAnnounceABody() throws IOException {
    try (RawSocket socket = RawSocket.connect(sites.serve(METHOD))) {
      socket.send(get("Sec-WebSocket-Key1: a\r\nSec-WebSocket-Key2: b\r\n") + get(""));
      assertThat(socket.readMessage()).endsWith("GET");
      assertThat(socket.readMessage()).endsWith("GET");
    }
  }
}
