package dev.understudy.play;

import static dev.understudy.junit.ResponseAssert.assertThat;
import static dev.understudy.testing.Subjects.passes;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.browser.Browser;
import dev.understudy.browser.WithBrowser;
import dev.understudy.client.Client;
import dev.understudy.client.CookieJar;
import dev.understudy.http.Body;
import dev.understudy.http.Form;
import dev.understudy.http.Response;
import dev.understudy.junit.Replace;
import dev.understudy.junit.Scope;
import dev.understudy.junit.TestApp;
import dev.understudy.junit.WithApp;
import dev.understudy.junit.WithServer;
import dev.understudy.junit.WithStubs;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.Stubs;
import dev.understudy.testing.Subjects.Subject;
import java.util.Map;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import play.inject.guice.GuiceApplicationBuilder;

class PlayAppTest {
  // docs:start play-app
  @Test
  @WithApp(PlayApp.class)
  @WithStubs(setting = "prices.url")
  void showsThePrice(Stubs prices, Client client) {
    prices.on(Match.get("/tea")).reply(200, Body.text("3.50"));

    assertThat(client.url("/prices/tea").get().join()).hasText("tea costs 3.50");
  }

  // docs:end play-app

  static final class Renamed extends PlayApp {
    @Override
    protected GuiceApplicationBuilder configure(GuiceApplicationBuilder builder) {
      return builder.configure("shop.name", "Tea shop");
    }
  }

  ShopRouter.Motto motto() {
    return new ShopRouter.Motto() {
      @Override
      String text() {
        return "Closed";
      }
    };
  }

  Client offline() {
    return Client.of(request -> completedFuture(Response.ok(Body.text(request.url().host()))));
  }

  @Test
  @WithApp(Renamed.class)
  @Replace({"motto", "offline"})
  void replacementsOverrideBindings(Client client, play.Application application) {
    assertThat(application.isTest()).isTrue();
    assertThat(client.url("/").get().join()).containsText("Tea shop", "Closed");
    assertThat(client.url("/prices/tea").get().join()).hasText("tea costs prices.example");
  }

  @Subject
  abstract static class Calls {
    @Test
    void keepsSessionsAndFlashes(TestApp app) {
      Client user = app.newClient(settings -> settings.cookieJar(CookieJar.create()));
      assertThat(user.url("/login").post(Body.form(Form.of("name", "Zoë"))).join())
          .hasText("Zoë welcome");
      assertThat(user.url("/me").get().join()).hasText("Zoë again");
    }

    @Test
    void runsFiltersParsersAndTheErrorHandler(Client client) {
      assertThat(client.url("/echo?q=a+b&q=%26").post(Body.json(Map.of("item", "tea"))).join())
          .hasText("teaa b|&")
          .hasHeader("X-Frame-Options", "DENY");
      assertThat(client.url("/").get().join()).hasContentType("text/html");
      assertThat(client.url("/none").get().join()).hasStatus(404);
      assertThat(client.url("/broken").get().join())
          .hasStatus(500)
          .containsText("Execution exception");
    }
  }

  @WithApp(value = PlayApp.class, scope = Scope.CLASS)
  static class InMemory extends Calls {}

  @WithApp(value = PlayApp.class, scope = Scope.RUN)
  static class InMemoryPerRun extends Calls {}

  @WithServer(value = PlayApp.class, scope = Scope.CLASS)
  static class OverHttp extends Calls {}

  @Subject
  abstract static class Visits {
    @RepeatedTest(2)
    void showsTheShop(Browser browser) {
      assertThat(browser.goTo("/").title()).isEqualTo("Web shop");
    }
  }

  @WithServer(value = PlayApp.class, config = "shop.name = Web shop")
  @WithBrowser(Browser.HTML_UNIT)
  static class PerTest extends Visits {}

  @WithServer(value = PlayApp.class, config = "shop.name = Web shop", scope = Scope.CLASS)
  @WithBrowser(value = Browser.HTML_UNIT, scope = Scope.CLASS)
  static class PerClass extends Visits {}

  @WithServer(value = PlayApp.class, config = "shop.name = Web shop", scope = Scope.RUN)
  @WithBrowser(value = Browser.HTML_UNIT, scope = Scope.RUN)
  static class PerRun extends Visits {}

  static class PerRunToo extends PerRun {}

  private static void startsAndStops(int times, int tests, Class<?>... classes) {
    ShopRouter.STARTS.set(0);
    ShopRouter.STOPS.set(0);
    passes(tests, Map.of(), classes);
    assertThat(ShopRouter.STARTS).hasValue(times);
    assertThat(ShopRouter.STOPS).hasValue(times);
  }

  @Test
  void eachScopeStartsAndStopsPlay() {
    startsAndStops(2, 4, InMemory.class, OverHttp.class);
    startsAndStops(2, 2, PerTest.class);
    startsAndStops(1, 4, PerRun.class, PerRunToo.class);
  }
}
