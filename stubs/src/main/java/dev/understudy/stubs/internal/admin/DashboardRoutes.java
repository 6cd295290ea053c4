package dev.understudy.stubs.internal.admin;

import dev.understudy.http.Response;
import dev.understudy.stubs.internal.dashboard.Assets;
import dev.understudy.stubs.internal.dashboard.CallDetail;
import dev.understudy.stubs.internal.dashboard.CallFeed;
import dev.understudy.stubs.internal.dashboard.StubFeed;
import dev.understudy.stubs.internal.dashboard.StubMaker;
import dev.understudy.stubs.internal.engine.Engine;
import dev.understudy.stubs.internal.record.SecretNames;
import java.util.Set;

/** The dashboard. What is below {@code /ui} serves that page alone, and may change with it. */
record DashboardRoutes(Engine engine, SecretNames secrets) {
  void addTo(Routes routes) {
    // What a recording may keep is still not for whoever looks at the screen.
    SecretNames hidden = new SecretNames(true, secrets.added(), Set.of());
    CallFeed feed = new CallFeed(engine, hidden);
    routes.add("GET", "/ui", DashboardRoutes::page);
    routes.add(
        "GET",
        "/ui/calls",
        call -> {
          CallFeed.Batch batch = feed.after(call.number("after", 0));
          return Replies.list("calls", batch.calls(), feed::row, batch.journal());
        });
    routes.add(
        "GET",
        "/ui/calls/*",
        call ->
            Replies.ok(
                CallDetail.of(
                    RequestRoutes.entry(engine, call.argument()),
                    engine,
                    call.flag("reveal") ? SecretNames.NONE : hidden)));
    routes.add(
        "POST",
        "/ui/calls/*/stub",
        call ->
            Replies.json(
                201, StubMaker.add(RequestRoutes.entry(engine, call.argument()), engine, secrets)));
    routes.add(
        "GET",
        "/ui/stubs",
        call -> {
          StubFeed.Batch batch = StubFeed.unless(call.request().query("seen").orElse(""), engine);
          return Replies.list("stubs", batch.stubs(), StubFeed::row, batch.state());
        });
    routes.act(
        "POST", "/ui/check", call -> engine.editor().compile(call.requiredBody(), null, null));
    routes.add(
        "GET",
        "/ui/*",
        call ->
            Assets.file(call.argument())
                .orElseThrow(() -> Refusal.notFound("The dashboard has no such file")));
  }

  /** The page's links are relative, so that it also works below a load balancer's prefix. */
  private static Response page(AdminCall call) {
    return call.request().url().path().endsWith("/")
        ? Response.of(302).withHeader("Location", "../ui")
        : Assets.page();
  }
}
