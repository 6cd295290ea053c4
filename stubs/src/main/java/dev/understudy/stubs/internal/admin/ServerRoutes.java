package dev.understudy.stubs.internal.admin;

import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.http.internal.ReleaseVersion;
import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.journal.CallMetrics;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.model.GlobalSettings;
import dev.understudy.stubs.internal.replica.Replica;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** The server as a whole: health, settings, metrics, reset and shutdown. */
record ServerRoutes(StubRuntime engine, long startedNanos, Runnable shutdown) {
  void addTo(AdminRouteTable routes) {
    routes.add("GET", "/health", call -> health());
    routes.add(
        "GET",
        "/version",
        call -> AdminResponses.ok(Json.object("version", ReleaseVersion.version())));
    routes.add("GET", "/metrics", call -> metrics());
    routes.add(
        "GET",
        "/settings",
        call -> AdminResponses.ok(Json.object("settings", engine.catalog().settings().json())));
    routes.act("PUT", "/settings", call -> setSettings(call.requiredBody()));
    routes.act("POST", "/settings", call -> setSettings(call.requiredBody()));
    routes.act("PATCH", "/settings/extended", this::extendSettings);
    routes.act("POST", "/reset", call -> engine.reset());
    routes.act("POST", "/shutdown", call -> shutdown.run());
  }

  /** A replica without Redis still answers, so it is not one for a load balancer to take out. */
  private Response health() {
    Replica replica = engine.replica();
    boolean cutOff = replica != null && !replica.isConnected();
    return AdminResponses.ok(
        Json.object(
            "status",
            cutOff ? "degraded" : "healthy",
            "message",
            cutOff
                ? "Redis cannot be reached, so only stubs without a scenario answer"
                : "Understudy is serving",
            "version",
            ReleaseVersion.version(),
            "uptimeInSeconds",
            TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - startedNanos),
            "timestamp",
            Instant.now().toString()));
  }

  private void extendSettings(AdminRequest call) {
    DefinitionNode current = DefinitionNode.of(engine.catalog().settings().json());
    Map<String, Object> extended = new LinkedHashMap<>(current.get("extended").map());
    extended.putAll(call.requiredBody().allowOnly("extended").get("extended").map());
    Map<String, Object> settings = new LinkedHashMap<>(current.map());
    settings.put("extended", extended);
    setSettings(DefinitionNode.of(settings));
  }

  private void setSettings(DefinitionNode settings) {
    engine.sink().commit(GlobalSettings.of(settings));
  }

  private Response metrics() {
    StringBuilder out = new StringBuilder();
    engine.metrics().writeTo(out);
    CallMetrics.write(
        out, "understudy_stubs", "gauge", "Stubs in force.", engine.catalog().stubs().size());
    CallMetrics.write(
        out,
        "understudy_journal_entries",
        "gauge",
        "Calls in this process's journal.",
        engine.journal().size());
    CallMetrics.write(
        out,
        "understudy_journal_bytes",
        "gauge",
        "Memory that this process's journal takes.",
        engine.journal().bytes());
    CallMetrics.write(
        out,
        "understudy_journal_dropped_total",
        "counter",
        "Calls that this process's journal dropped for room.",
        engine.journal().droppedEver());
    Replica replica = engine.replica();
    if (replica != null) {
      CallMetrics.write(
          out,
          "understudy_redis_up",
          "gauge",
          "1 while Redis can be reached.",
          replica.isConnected() ? 1 : 0);
    }
    return Response.ok(Body.text(out.toString(), "text/plain; version=0.0.4; charset=utf-8"));
  }
}
