package shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.JsonCodec;
import dev.understudy.junit.WithStubs;
import dev.understudy.play.WSClientModule;
import dev.understudy.stubs.Is;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.Stubs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import play.Application;
import play.api.mvc.DiscardingCookie;
import play.inject.guice.GuiceApplicationBuilder;
import play.libs.Json;
import play.libs.ws.WSClient;
import play.libs.ws.WSResponse;
import scala.Option;

@Timeout(120)
class PlayTest {
  @Test
  @WithStubs
  void wsClientCallsStubsInMemory(Stubs stubs) {
    stubs
        .on(Match.post("/stock").body(Is.json("{\"item\": \"tea\"}")))
        .reply(200, Body.json(Json.newObject().put("left", 4)));
    Application application =
        new GuiceApplicationBuilder().overrides(new WSClientModule(stubs)).build();
    try {
      WSClient ws = application.injector().instanceOf(WSClient.class);
      WSResponse answer =
          ws.url("http://127.0.0.1/stock")
              .post(Json.newObject().put("item", "tea"))
              .toCompletableFuture()
              .join();
      assertThat(answer.asJson().get("left").asInt()).isEqualTo(4);
    } finally {
      application.asScala().stop();
    }
  }

  /** Play's DiscardingCookie is a case class with an Option and default values. */
  @Test
  void scalaCaseClassesGoThereAndBack() {
    Body name = Body.text("{\"name\": \"id\", \"domain\": \"shop.test\"}");
    DiscardingCookie cookie = name.withJsonCodec(JsonCodec.strict()).json(DiscardingCookie.class);
    assertThat(cookie.path()).isEqualTo("/");
    assertThat(cookie.domain()).isEqualTo(Option.apply("shop.test"));
    assertThat(Body.json(cookie).text()).contains("\"domain\":\"shop.test\"");
    assertThat(Body.json(cookie).json(DiscardingCookie.class)).isEqualTo(cookie);
    Body empty = Body.text("{}").withJsonCodec(JsonCodec.strict());
    assertThatThrownBy(() -> empty.json(DiscardingCookie.class))
        .hasMessageContaining("for \"name\" of");
  }
}
