package dev.understudy.examples.button;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.server.AppContext;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Router;
import dev.understudy.server.StaticFiles;
import java.util.concurrent.atomic.AtomicInteger;

/** Serves a page whose button counts its clicks on the server. */
public final class ButtonApp implements AppFactory {
  @Override
  public Handler create(AppContext context) {
    AtomicInteger clicks = new AtomicInteger();
    return Router.builder()
        .post("/clicks", request -> Response.ok(Body.json(clicks.incrementAndGet())))
        .mount("/", StaticFiles.resources("public"))
        .build();
  }
}
