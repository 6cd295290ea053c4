package dev.understudy.stubs.internal.admin;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Body;
import dev.understudy.http.Message;
import dev.understudy.http.Response;
import dev.understudy.stubs.internal.engine.Engine;
import dev.understudy.stubs.internal.har.HarExport;
import dev.understudy.stubs.internal.journal.Capture;
import dev.understudy.stubs.internal.journal.Entry;
import dev.understudy.stubs.internal.journal.EntryCodec;
import dev.understudy.stubs.internal.journal.History;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.record.SecretNames;
import dev.understudy.stubs.internal.serve.Nearest;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;

/** Routes of our own for watching a server: calls as they come, hit counts, problems and HAR. */
record InsightRoutes(Engine engine, SecretNames secrets) {
  void addTo(Routes routes) {
    routes.add("GET", "/calls", this::calls);
    routes.add(
        "GET",
        "/calls/*",
        call -> Replies.ok(detail(RequestRoutes.entry(engine, call.argument()))));
    routes.add(
        "GET",
        "/stubs",
        call ->
            Replies.list(
                "stubs",
                engine.catalog().sorted(),
                InsightRoutes::summary,
                Json.object("problems", engine.editor().problems())));
    routes.add("GET", "/har", call -> har());
  }

  private Response calls(AdminCall call) {
    History.Page page = engine.history().since(call.number("after", 0));
    return Replies.list(
        "calls",
        page.entries(),
        EntryCodec::summary,
        Json.object(
            "cursor",
            page.cursor(),
            "dropped",
            page.losses().count(),
            "journal",
            engine.journal().isOn()));
  }

  private Map<String, Object> detail(Entry entry) {
    Map<String, Object> json = EntryCodec.encode(entry);
    if (entry.isMiss()) {
      json.put(
          "nearest",
          Nearest.stubs(engine.catalog(), entry.view(engine.limits()), 3).stream()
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
                          near.difference().lines().stream()
                              .map(
                                  line ->
                                      Json.object(
                                          "part",
                                          line.part(),
                                          "expected",
                                          line.expected(),
                                          "actual",
                                          line.actual(),
                                          "matches",
                                          line.matches()))
                              .toList()))
              .toList());
    }
    return json;
  }

  private static Object summary(Mapping stub) {
    Mapping.Step step = stub.step();
    return Json.object(
        "id",
        stub.id(),
        "label",
        stub.label(),
        "request",
        stub.pattern().summary(),
        "file",
        stub.place().file(),
        "scenario",
        step == null ? null : step.scenario(),
        "hits",
        stub.hits().sum());
  }

  private Response har() {
    return Replies.streamed(
            HarExport.pieces(
                engine.history().since(0).entries().stream().map(InsightRoutes::forHar), secrets))
        .withHeader("Content-Disposition", "attachment; filename=\"understudy.har\"");
  }

  private static HarExport.Entry forHar(Entry entry) {
    boolean cut = entry.isFinished() && entry.answer() != null && !RecordingRoutes.isWhole(entry);
    return new HarExport.Entry(
        entry.startedAt(),
        Duration.ofNanos(entry.nanos()),
        whole(entry.request(), entry.requestBody()),
        entry
            .response()
            .map(response -> whole(response, requireNonNull(entry.answer()).body()))
            .orElse(null),
        Objects.toString(entry.outcome(), "pending")
            + (cut ? "; a body is left out, because the journal does not have all of it" : ""));
  }

  /**
   * The export leaves out a body that is not buffered, which keeps a part from passing for the
   * whole.
   */
  private static <M extends Message<M>> M whole(M message, Capture body) {
    return body.isWhole()
        ? message
        : message
            .withBody(Body.repeatable(message.body().publisher(), body.size()))
            .withHeaders(message.headers());
  }
}
