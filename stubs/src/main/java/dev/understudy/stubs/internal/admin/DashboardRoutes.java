package dev.understudy.stubs.internal.admin;

import dev.understudy.http.Response;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.stubs.internal.dashboard.CallDetail;
import dev.understudy.stubs.internal.dashboard.CallFeed;
import dev.understudy.stubs.internal.dashboard.DashboardAssets;
import dev.understudy.stubs.internal.dashboard.StubFeed;
import dev.understudy.stubs.internal.dashboard.StubFromCall;
import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.json.Json;
import java.util.Set;

/** The dashboard. What is below {@code /ui} serves that page alone, and may change with it. */
record DashboardRoutes(StubRuntime engine, SecretNames secrets) {
  void addTo(AdminRouteTable routes) {
    // The screen masks secrets even where recordings are told to keep them.
    SecretNames hidden = new SecretNames(true, secrets.added(), Set.of());
    CallFeed feed = new CallFeed(engine, hidden);
    routes.add("GET", "/ui", DashboardRoutes::page);
    routes.add(
        "GET",
        "/ui/calls",
        call -> {
          CallFeed.Batch batch = feed.after(call.number("after", 0));
          return AdminResponses.list("calls", batch.calls(), feed::row, batch.journal());
        });
    routes.add(
        "GET",
        "/ui/calls/*",
        call ->
            AdminResponses.ok(
                CallDetail.of(
                    RequestRoutes.entry(engine, call.argument()),
                    engine,
                    call.flag("reveal") ? SecretNames.NONE : hidden)));
    routes.add(
        "POST",
        "/ui/calls/*/stub",
        call ->
            AdminResponses.json(
                201,
                StubFromCall.add(RequestRoutes.entry(engine, call.argument()), engine, secrets)));
    routes.add(
        "GET",
        "/ui/contract",
        call -> AdminResponses.ok(Json.object("calls", engine.operationCalls())));
    routes.act(
        "POST",
        "/ui/calls/*/varies",
        call ->
            engine
                .catalog()
                .vary(
                    engine
                        .misses()
                        .advice()
                        .names(
                            RequestRoutes.entry(engine, call.argument()).view(engine.limits()))));
    routes.add(
        "GET",
        "/ui/stubs",
        call -> {
          StubFeed.Batch batch = StubFeed.read(call.request().query("seen").orElse(""), engine);
          return AdminResponses.list("stubs", batch.stubs(), StubFeed::row, batch.state());
        });
    routes.act(
        "POST", "/ui/check", call -> engine.editor().compile(call.requiredBody(), null, null));
    routes.add(
        "GET",
        "/ui/*",
        call ->
            DashboardAssets.file(call.argument())
                .orElseThrow(() -> AdminException.notFound("The dashboard has no such file")));
  }

  /** The page's links are relative, so that it also works below a load balancer's prefix. */
  private static Response page(AdminRequest call) {
    return call.request().url().path().endsWith("/")
        ? Response.of(302).withHeader("Location", "../ui")
        : DashboardAssets.page();
  }
}
