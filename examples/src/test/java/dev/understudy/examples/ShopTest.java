package dev.understudy.examples;

import static dev.understudy.junit.ResponseAssert.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.junit.Configure;
import dev.understudy.junit.Scope;
import dev.understudy.junit.WithServer;
import dev.understudy.server.Action;
import dev.understudy.server.AppContext;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Router;
import org.junit.jupiter.api.Test;

// docs:start example-shop
@WithServer(value = ShopTest.Shop.class, scope = Scope.RUN, config = "greeting = Hello")
class ShopTest {
  static class Shop implements AppFactory {
    @Override
    public Handler create(AppContext context) {
      String greeting = context.config().getString("greeting");
      Action greet =
          request -> Response.ok(Body.text(greeting + " " + request.pathParameter("name")));
      return Router.builder().get("/hello/{name}", greet).build();
    }
  }

  @Test
  void greets(Client client) {
    assertThat(client.url("/hello/Bob").get().join()).hasStatus(200).hasText("Hello Bob");
  }

  @Test
  @Configure("greeting = Salut")
  void greetsInFrench(Client client) {
    assertThat(client.url("/hello/Bob").get().join()).hasText("Salut Bob");
  }
}
// docs:end example-shop
