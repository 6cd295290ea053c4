package dev.understudy.stubs.internal.admin;

import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.stubs.internal.engine.Engine;
import dev.understudy.stubs.internal.journal.Entry;
import dev.understudy.stubs.internal.journal.History;
import dev.understudy.stubs.internal.journal.Search;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.json.Node;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.serve.Nearest;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The journal and near misses, as WireMock's clients ask for them. */
record RequestRoutes(Engine engine) {
  private static final int NEAR_MISSES = 3;

  void addTo(Routes routes) {
    routes.add("GET", "/requests", this::list);
    routes.act("DELETE", "/requests", call -> engine.clearHistory());
    routes.act("POST", "/requests/reset", call -> engine.clearHistory());
    routes.add("POST", "/requests/count", this::count);
    routes.add("POST", "/requests/find", call -> requests(matching(call)));
    routes.add("GET", "/requests/unmatched", call -> requests(misses(call)));
    routes.add(
        "GET",
        "/requests/unmatched/near-misses",
        call ->
            nearMisses(
                all().stream()
                    .filter(Entry::isMiss)
                    .flatMap(
                        entry -> nearStubs(() -> entry.view(engine.limits()), entry.startedAt()))
                    .toList()));
    routes.add(
        "POST",
        "/requests/remove",
        call ->
            remove(
                Search.of(engine.history().since(0), pattern(call.requiredBody()), engine.limits())
                    .found()));
    routes.add("POST", "/requests/remove-by-metadata", this::removeByMetadata);
    routes.add(
        "GET",
        "/requests/*",
        call -> Replies.ok(ServeEvents.event(entry(engine, call.argument()), engine.limits())));
    routes.act(
        "DELETE",
        "/requests/*",
        call ->
            engine
                .history()
                .remove(
                    all().stream()
                        .filter(entry -> entry.id().equalsIgnoreCase(call.argument()))
                        .toList()));
    routes.add(
        "POST",
        "/near-misses/request",
        call -> {
          Request request = ServeEvents.parse(call.requiredBody());
          return nearMisses(
              nearStubs(() -> RequestView.of(request, engine.limits()), Instant.now()).toList());
        });
    routes.add("POST", "/near-misses/request-pattern", this::nearCalls);
  }

  static Entry entry(Engine engine, String id) {
    return engine.history().since(0).entries().stream()
        .filter(entry -> entry.id().equalsIgnoreCase(id))
        .findFirst()
        .orElseThrow(() -> Refusal.notFound("The journal has no call with the id " + id));
  }

  private List<Entry> all() {
    return engine.history().since(0).entries();
  }

  private RequestPattern pattern(Node definition) {
    return RequestPattern.compile(definition, engine.limits());
  }

  private Response list(AdminCall call) {
    Instant since = call.request().query("since").map(RequestRoutes::time).orElse(Instant.MIN);
    String stubId = call.request().query("matchingStub").orElse(null);
    List<Entry> entries = new ArrayList<>(call.flag("unmatched") ? misses(call) : all());
    entries.removeIf(
        entry -> {
          Mapping stub = entry.stub();
          return stubId != null && (stub == null || !stub.id().equalsIgnoreCase(stubId));
        });
    Collections.reverse(entries);
    return Replies.list(
        "requests",
        entries.stream()
            .filter(entry -> entry.startedAt().isAfter(since))
            .limit(call.number("limit", entries.size()))
            .toList(),
        entry -> ServeEvents.event(entry, engine.limits()),
        Json.object(
            "meta",
            Json.object("total", entries.size()),
            "requestJournalDisabled",
            !engine.journal().isOn()));
  }

  private static Instant time(String text) {
    try {
      return OffsetDateTime.parse(text.replace(' ', '+')).toInstant();
    } catch (DateTimeException e) {
      throw new Refusal(
          400,
          Refusal.INVALID_INPUT,
          "The parameter since must be a time such as 2026-01-31T12:00:00Z");
    }
  }

  private Response count(AdminCall call) {
    int count = matching(call).size();
    return Replies.ok(
        Json.object(
            "count",
            engine.journal().isOn() ? count : -1,
            "requestJournalDisabled",
            !engine.journal().isOn()));
  }

  private List<Entry> matching(AdminCall call) {
    RequestPattern pattern = pattern(call.requiredBody());
    Search search = Search.of(engine.history().since(0), pattern, engine.limits());
    return certain(call, search.found(), search.doubt());
  }

  private List<Entry> misses(AdminCall call) {
    History.Page page = engine.history().since(0);
    return certain(
        call,
        page.entries().stream().filter(Entry::isMiss).toList(),
        page.losses().misses() > 0 ? Search.dropped(page.losses().count()) : null);
  }

  private static List<Entry> certain(AdminCall call, List<Entry> found, @Nullable String doubt) {
    if (doubt != null && !call.flag("partial")) {
      throw new Refusal(
          409,
          409,
          "There are "
              + found.size()
              + " such calls on record, but there may have been more: "
              + doubt
              + ". Add ?partial=true to get those on record");
    }
    return found;
  }

  private Response requests(List<Entry> entries) {
    return Replies.list(
        "requests",
        entries,
        entry -> ServeEvents.request(entry, engine.limits()),
        Json.object("requestJournalDisabled", !engine.journal().isOn()));
  }

  private Response removeByMetadata(AdminCall call) {
    Predicate<Mapping> test = MappingRoutes.metadataTest(call);
    return remove(
        all().stream()
            .filter(entry -> Optional.ofNullable(entry.stub()).filter(test).isPresent())
            .toList());
  }

  private Response remove(List<Entry> entries) {
    engine.history().remove(entries);
    return Replies.list(
        "serveEvents", entries, entry -> ServeEvents.event(entry, engine.limits()), Map.of());
  }

  /** There may be thousands of results, so none keeps a view, which holds the parsed body. */
  private Stream<Supplier<Object>> nearStubs(Supplier<RequestView> request, Instant time) {
    return Nearest.stubs(engine.catalog(), request.get(), NEAR_MISSES).stream()
        .map(
            near -> {
              Mapping stub = near.item();
              double distance = near.difference().distance();
              Mapping.Step step = stub.step();
              return () ->
                  Json.object(
                      "request",
                      ServeEvents.request(request.get(), time),
                      "stubMapping",
                      stub.toJson(),
                      "matchResult",
                      Json.object("distance", distance),
                      "scenarioState",
                      step == null ? null : engine.scenarios().known(step.scenario()));
            });
  }

  private Response nearCalls(AdminCall call) {
    Node definition = call.requiredBody();
    RequestPattern pattern = pattern(definition);
    return Replies.list(
        "nearMisses",
        Nearest.calls(all(), pattern, engine.limits(), NEAR_MISSES),
        near ->
            Json.object(
                "request",
                ServeEvents.request(near.item(), engine.limits()),
                "requestPattern",
                definition.value(),
                "matchResult",
                Json.object("distance", near.difference().distance())),
        Map.of());
  }

  private static Response nearMisses(List<Supplier<Object>> misses) {
    return Replies.list("nearMisses", misses, Supplier::get, Map.of());
  }
}
