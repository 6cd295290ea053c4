package dev.understudy.play;

import static play.mvc.Results.ok;
import static play.mvc.Results.redirect;

import com.typesafe.config.Config;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import javax.inject.Inject;
import javax.inject.Singleton;
import org.apache.pekko.stream.javadsl.Source;
import org.apache.pekko.util.ByteString;
import play.api.mvc.Handler;
import play.api.mvc.RequestHeader;
import play.api.routing.SimpleRouter;
import play.inject.ApplicationLifecycle;
import play.libs.ws.WSClient;
import play.mvc.Http;
import play.routing.RoutingDsl;
import scala.PartialFunction;

/** A small Play application, which knows nothing of the test kit. */
@Singleton
public final class ShopRouter implements SimpleRouter {
  static final AtomicInteger STARTS = new AtomicInteger();
  static final AtomicInteger STOPS = new AtomicInteger();

  public static class Motto {
    String text() {
      return "Open all hours";
    }
  }

  private final PartialFunction<RequestHeader, Handler> routes;

  @Inject
  ShopRouter(
      RoutingDsl dsl, Config config, WSClient ws, Motto motto, ApplicationLifecycle lifecycle) {
    STARTS.incrementAndGet();
    lifecycle.addStopHook(() -> CompletableFuture.completedFuture(STOPS.incrementAndGet()));
    routes =
        dsl.GET("/")
            .routingTo(
                request ->
                    ok("<title>" + config.getString("shop.name") + "</title><p>" + motto.text())
                        .as("text/html"))
            .GET("/prices/:item")
            .routingAsync(
                (Http.Request request, String item) ->
                    ws.url(config.getString("prices.url") + "/" + item)
                        .get()
                        .thenApply(price -> ok(item + " costs " + price.getBody())))
            .POST("/login")
            .routingTo(
                request ->
                    redirect("/me")
                        .addingToSession(
                            request, "user", request.body().asFormUrlEncoded().get("name")[0])
                        .flashing("note", "welcome"))
            .GET("/me")
            .routingTo(
                request ->
                    ok(
                        request.session().get("user").orElse("nobody")
                            + " "
                            + request.flash().get("note").orElse("again")))
            .POST("/echo")
            .routingTo(
                request ->
                    ok().chunked(
                            Source.from(
                                    List.of(
                                        request.body().asJson().get("item").asText(),
                                        String.join("|", request.queryString().get("q"))))
                                .map(ByteString::fromString)))
            .GET("/broken")
            .routingTo(
                request -> {
                  throw new IllegalStateException("Out of order");
                })
            .build()
            .asScala()
            .routes();
  }

  @Override
  public PartialFunction<RequestHeader, Handler> routes() {
    return routes;
  }
}
