package dev.understudy.examples.start;

// docs:start start-test
import static dev.understudy.junit.ResponseAssert.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.junit.WithStubs;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.Stubs;
import org.junit.jupiter.api.Test;

@WithStubs(value = "src/test/resources/books", target = "http://127.0.0.1:8080")
class BooksTest {
  @Test
  void findsABook(Client client) {
    assertThat(client.url("/books/7").get().join()).hasJsonAt("/title", "Moby-Dick");
  }

  @Test
  void meetsAnOutage(Stubs stubs, Client client) {
    stubs.on(Match.get("/books/7")).reply(503, Body.text("Back soon"));

    assertThat(client.url("/books/7").get().join()).hasStatus(503);
    stubs.verify(1, Match.get("/books/7"));
  }
}
// docs:end start-test
