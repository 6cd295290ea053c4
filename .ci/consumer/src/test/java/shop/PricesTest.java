package shop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.junit.WithStubs;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.StubServer;
import org.junit.jupiter.api.Test;

@WithStubs
class PricesTest {
  @Test
  void readsAPrice(StubServer server) {
    Prices.Price price = new Prices.Price("42", 1250);
    server.stubs().on(Match.get("/prices/{isbn}")).reply(200, Body.json(price));
    try (Client client = Client.builder().baseUrl(server.url()).build()) {
      assertThat(Prices.of(client, "42")).isEqualTo(price);
    }
  }
}
