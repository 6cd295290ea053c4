package dev.understudy.examples.start;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.junit.WithStubs;
import dev.understudy.stubs.StubServer;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLConnection;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

@WithStubs("src/test/resources/books")
class OwnClientTest {
  record Library(String url) {
    String describe(int book) throws IOException {
      URLConnection call = URI.create(url + "/books/" + book).toURL().openConnection();
      call.setRequestProperty("Accept", "*/*");
      try (InputStream in = call.getInputStream()) {
        return new String(in.readAllBytes(), StandardCharsets.UTF_8);
      }
    }
  }

  // docs:start start-own-client
  @Test
  void describesABook(StubServer server) throws IOException {
    Library library = new Library(server.url());

    assertThat(library.describe(7)).contains("Moby-Dick");
  }
  // docs:end start-own-client
}
