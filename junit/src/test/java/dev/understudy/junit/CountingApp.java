package dev.understudy.junit;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.server.AppContext;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Router;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Notes its starts and stops, and answers with its {@code name} setting and its greeting. */
final class CountingApp implements AppFactory {
  interface Greeter {
    String greet();
  }

  static final List<String> EVENTS = new CopyOnWriteArrayList<>();

  @Override
  public Handler create(AppContext context) throws IOException {
    String name = context.config().hasPath("name") ? context.config().getString("name") : "app";
    EVENTS.add("+" + name);
    context.onStop(() -> EVENTS.add("-" + name));
    if (name.equals("broken")) {
      throw new IOException("no disk");
    }
    Greeter greeter = context.component(Greeter.class, () -> () -> "hello");
    return Router.builder()
        .get("/", request -> Response.ok(Body.text(greeter.greet() + " " + name)))
        .build();
  }

  static String page(Client client) {
    return client.url("/").get().join().body().text();
  }
}
