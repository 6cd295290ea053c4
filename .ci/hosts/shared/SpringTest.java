package shop;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.junit.WithStubs;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.Stubs;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.web.reactive.function.client.WebClient;

@SpringBootTest(
    classes = SpringTest.Depot.class,
    webEnvironment = SpringBootTest.WebEnvironment.NONE)
@WithStubs(setting = "depot.url")
class SpringTest {
  record Stock(int left) {}

  static class Depot {
    @Value("${depot.url}")
    String url;

    Stock stock() {
      return WebClient.create(url)
          .get()
          .uri("/stock")
          .retrieve()
          .bodyToMono(Stock.class)
          .block(Duration.ofMinutes(1));
    }
  }

  @Autowired Depot depot;

  @Test
  void theApplicationsOwnNettyAndJacksonCallTheStub(Stubs stubs) {
    stubs.on(Match.get("/stock")).reply(200, Body.json(Map.of("left", 4)));
    assertThat(depot.stock()).isEqualTo(new Stock(4));
  }
}
