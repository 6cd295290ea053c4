package shop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.junit.StubsFixture;
import dev.understudy.stubs.Match;
import io.quarkus.test.common.QuarkusTestResource;
import io.quarkus.test.common.QuarkusTestResourceLifecycleManager;
import io.quarkus.test.common.http.TestHTTPResource;
import io.quarkus.test.junit.QuarkusTest;
import java.util.Map;
import org.junit.jupiter.api.Test;
import shop.StockResource.Stock;

@QuarkusTest
@QuarkusTestResource(StockResourceTest.Depot.class)
class StockResourceTest {
  public static class Depot implements QuarkusTestResourceLifecycleManager {
    private StubsFixture fixture;

    @Override
    public Map<String, String> start() {
      fixture = StubsFixture.builder().start();
      fixture.stubs().on(Match.get("/left")).reply(200, Body.text("4"));
      return Map.of("depot.url", fixture.url());
    }

    @Override
    public void stop() {
      fixture.close();
    }
  }

  @TestHTTPResource("/stock")
  String url;

  @Test
  void theApplicationRunsBetweenOurClientAndOurStub() {
    try (Client client = Client.create()) {
      assertThat(client.url(url).fetch(Stock.class).join()).isEqualTo(new Stock(4));
    }
  }
}
