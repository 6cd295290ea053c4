package dev.understudy.stubs;

import static com.github.tomakehurst.wiremock.client.WireMock.aResponse;
import static com.github.tomakehurst.wiremock.client.WireMock.configureFor;
import static com.github.tomakehurst.wiremock.client.WireMock.equalToJson;
import static com.github.tomakehurst.wiremock.client.WireMock.post;
import static com.github.tomakehurst.wiremock.client.WireMock.postRequestedFor;
import static com.github.tomakehurst.wiremock.client.WireMock.stubFor;
import static com.github.tomakehurst.wiremock.client.WireMock.urlPathEqualTo;
import static com.github.tomakehurst.wiremock.client.WireMock.verify;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** One test, before and after it is moved from WireMock's static DSL. */
class WireMockDslTest {
  private final StubServer server = StubServer.start();
  private final Stubs stubs = server.stubs();

  @AfterEach
  void stop() {
    server.close();
  }

  private void placeOrder() {
    try (Client client = Client.create()) {
      Body tea = Body.json(Map.of("item", "tea"));
      assertThat(client.url(server.url() + "/orders").post(tea).join().body().text())
          .isEqualTo("Thanks");
    }
  }

  @Test
  void before() {
    // docs:start wiremock-dsl-before
    configureFor("127.0.0.1", server.port());
    stubFor(
        post(urlPathEqualTo("/orders"))
            .withRequestBody(equalToJson("{\"item\": \"tea\"}"))
            .willReturn(aResponse().withStatus(201).withBody("Thanks")));

    placeOrder();

    verify(1, postRequestedFor(urlPathEqualTo("/orders")));
    // docs:end wiremock-dsl-before
  }

  @Test
  void after() {
    // docs:start wiremock-dsl-after
    Match order = Match.post("/orders").body(Is.json("{\"item\": \"tea\"}"));
    stubs.on(order).reply(201, Body.text("Thanks"));

    placeOrder();

    stubs.verify(1, order);
    // docs:end wiremock-dsl-after
  }
}
