package dev.understudy.stubs;

import static dev.understudy.stubs.Match.get;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Response;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class StubHandleTest {
  @Test
  void anExchangeNamesTheStubThatAnsweredIt() throws Exception {
    CompletableFuture<Exchange> heard = new CompletableFuture<>();
    try (StubServer server = StubServer.start(Stubs.builder().onExchange(heard::complete).build());
        Client client = Client.builder().baseUrl(server.url()).build()) {
      Stubs stubs = server.stubs();
      Stub one = stubs.on(get("/one")).reply(204);
      Stub sequence = stubs.on(get("/job")).reply(Response.of(202), Response.of(200));
      client.url("/one").get().join();
      assertThat(heard.get().stub()).hasValue(one);
      for (String path : new String[] {"/job", "/job", "/none"}) {
        client.url(path).get().join();
      }

      assertThat(stubs.exchanges())
          .map(Exchange::stub)
          .containsExactly(
              Optional.of(one), Optional.of(sequence), Optional.of(sequence), Optional.empty());
      assertThat(client.url("/__admin/mappings/" + one.id()).get().join().body().text())
          .contains("/one");
      Stub found = stubs.exchanges().get(2).stub().orElseThrow();
      assertThat(found.hits()).isEqualTo(2);
      found.remove();
      assertThat(stubs.size()).isEqualTo(1);
    }
  }

  @Test
  void eachFaultBreaksTheConnectionInItsOwnWay() throws IOException {
    try (StubServer server = StubServer.start()) {
      server.stubs().on(get("/closed")).closeConnection();
      server.stubs().on(get("/chunk")).sendMalformedChunk();
      server.stubs().on(get("/garbage")).sendGarbage();

      assertThat(raw(server, "/closed")).isEmpty();
      assertThat(raw(server, "/chunk")).startsWith("HTTP/1.1 200").doesNotEndWith("0\r\n\r\n");
      assertThat(raw(server, "/garbage")).isNotEmpty().doesNotStartWith("HTTP");
    }
  }

  private static String raw(StubServer server, String path) throws IOException {
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
      socket
          .getOutputStream()
          .write(("GET " + path + " HTTP/1.1\r\nHost: a\r\n\r\n").getBytes(ISO_8859_1));
      return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
    }
  }
}
