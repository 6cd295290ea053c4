package dev.understudy.stubs.internal.admin;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Body;
import dev.understudy.http.Message;
import dev.understudy.http.Response;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.stubs.internal.dashboard.CallDetail;
import dev.understudy.stubs.internal.dashboard.StubFeed;
import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.har.HarExport;
import dev.understudy.stubs.internal.journal.BodyPrefix;
import dev.understudy.stubs.internal.journal.CallHistory;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.journal.JournalEntryCodec;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.serve.NearMisses;
import java.time.Duration;
import java.util.Map;

/** Routes of our own for watching a server: calls as they come, hit counts, problems and HAR. */
record MonitoringRoutes(StubRuntime engine, SecretNames secrets) {
  void addTo(AdminRouteTable routes) {
    routes.add("GET", "/calls", this::calls);
    routes.add(
        "GET",
        "/calls/*",
        call -> AdminResponses.ok(detail(RequestRoutes.entry(engine, call.argument()))));
    routes.add(
        "GET",
        "/stubs",
        call ->
            AdminResponses.list(
                "stubs",
                engine.catalog().sorted(),
                MonitoringRoutes::summary,
                Json.object("problems", engine.problems())));
    routes.add("GET", "/har", call -> har());
  }

  private Response calls(AdminRequest call) {
    CallHistory.Page page = engine.history().since(call.number("after", 0));
    return AdminResponses.list(
        "calls",
        page.entries(),
        JournalEntryCodec::summary,
        Json.object(
            "cursor",
            page.cursor(),
            "dropped",
            page.losses().count(),
            "journal",
            engine.journal().isOn()));
  }

  private Map<String, Object> detail(JournalEntry entry) {
    Map<String, Object> json = JournalEntryCodec.encode(entry);
    if (entry.isMiss()) {
      json.put(
          "nearest",
          NearMisses.stubs(engine.catalog(), entry.view(engine.limits()), 3).stream()
              .map(
                  near ->
                      Json.object(
                          "id",
                          near.item().id(),
                          "label",
                          near.item().label(),
                          "distance",
                          near.difference().distance(),
                          "lines",
                          CallDetail.linesOf(near.difference().lines(), value -> value)))
              .toList());
    }
    return json;
  }

  private static Object summary(Mapping stub) {
    Mapping.Step step = stub.step();
    Map<String, Object> json = StubFeed.identity(stub);
    json.putAll(
        Json.object("scenario", step == null ? null : step.scenario(), "hits", stub.hits().sum()));
    return json;
  }

  private Response har() {
    return AdminResponses.streamed(
            HarExport.pieces(
                engine.history().since(0).entries().stream().map(this::forHar), secrets))
        .withHeader("Content-Disposition", "attachment; filename=\"understudy.har\"");
  }

  private HarExport.Entry forHar(JournalEntry entry) {
    boolean cut = entry.isFinished() && entry.answer() != null && !entry.isWhole();
    return new HarExport.Entry(
        entry.startedAt(),
        Duration.ofNanos(entry.nanos()),
        whole(entry.request(), entry.requestBody()),
        entry
            .response()
            .map(response -> whole(response, requireNonNull(entry.answer()).body()))
            .orElse(null),
        entry.outcome().toString()
            + (cut ? "; a body is left out, because the journal does not have all of it" : ""));
  }

  /** Turns a truncated body into a stream, which the export leaves out. */
  private <M extends Message<M>> M whole(M message, BodyPrefix body) {
    return message
        .withBody(
            body.isWhole()
                ? message.body().withLimits(JournalEntry.forKeptBodies(engine.limits()))
                : Body.repeatable(message.body().publisher(), body.size()))
        .withHeaders(message.headers());
  }
}
