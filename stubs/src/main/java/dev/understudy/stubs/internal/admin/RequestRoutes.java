package dev.understudy.stubs.internal.admin;

import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.journal.CallHistory;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.journal.JournalSearch;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.serve.NearMisses;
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
record RequestRoutes(StubRuntime engine) {
  private static final int NEAR_MISSES = 3;

  void addTo(AdminRouteTable routes) {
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
                    .filter(JournalEntry::isMiss)
                    .flatMap(
                        entry -> nearStubs(() -> entry.view(engine.limits()), entry.startedAt()))
                    .toList()));
    routes.add("POST", "/requests/remove", call -> remove(search(call).found()));
    routes.add("POST", "/requests/remove-by-metadata", this::removeByMetadata);
    routes.add(
        "GET",
        "/requests/*",
        call ->
            AdminResponses.ok(
                ServeEventJson.event(entry(engine, call.argument()), engine.limits())));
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
          Request request = ServeEventJson.parse(call.requiredBody());
          return nearMisses(
              nearStubs(() -> RequestView.of(request, engine.limits()), Instant.now()).toList());
        });
    routes.add("POST", "/near-misses/request-pattern", this::nearCalls);
  }

  static JournalEntry entry(StubRuntime engine, String id) {
    return engine.history().since(0).entries().stream()
        .filter(entry -> entry.id().equalsIgnoreCase(id))
        .findFirst()
        .orElseThrow(() -> AdminException.notFound("The journal has no call with the id " + id));
  }

  private List<JournalEntry> all() {
    return engine.history().since(0).entries();
  }

  private RequestPattern pattern(DefinitionNode definition) {
    return RequestPattern.compile(definition, engine.limits());
  }

  private Response list(AdminRequest call) {
    Instant since = call.request().query("since").map(RequestRoutes::time).orElse(Instant.MIN);
    String stubId = call.request().query("matchingStub").orElse(null);
    List<JournalEntry> entries = new ArrayList<>(call.flag("unmatched") ? misses(call) : all());
    entries.removeIf(
        entry -> {
          Mapping stub = entry.stub();
          return stubId != null && (stub == null || !stub.id().equalsIgnoreCase(stubId));
        });
    Collections.reverse(entries);
    return AdminResponses.list(
        "requests",
        entries.stream()
            .filter(entry -> entry.startedAt().isAfter(since))
            .limit(call.number("limit", entries.size()))
            .toList(),
        entry -> ServeEventJson.event(entry, engine.limits()),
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
      throw new AdminException(
          400,
          AdminException.INVALID_INPUT,
          "The parameter since must be a time such as 2026-01-31T12:00:00Z");
    }
  }

  private Response count(AdminRequest call) {
    int count = matching(call).size();
    return AdminResponses.ok(
        Json.object(
            "count",
            engine.journal().isOn() ? count : -1,
            "requestJournalDisabled",
            !engine.journal().isOn()));
  }

  private JournalSearch search(AdminRequest call) {
    RequestPattern pattern = pattern(call.requiredBody());
    return JournalSearch.of(engine.history().since(0), pattern, engine.limits());
  }

  private List<JournalEntry> matching(AdminRequest call) {
    JournalSearch search = search(call);
    return requireComplete(call, search.found(), search.whyIncomplete());
  }

  private List<JournalEntry> misses(AdminRequest call) {
    CallHistory.Page page = engine.history().since(0);
    return requireComplete(
        call,
        page.entries().stream().filter(JournalEntry::isMiss).toList(),
        page.losses().misses() > 0 ? JournalSearch.dropped(page.losses().count()) : null);
  }

  private static List<JournalEntry> requireComplete(
      AdminRequest call, List<JournalEntry> found, @Nullable String whyIncomplete) {
    if (whyIncomplete != null && !call.flag("partial")) {
      throw new AdminException(
          409,
          409,
          "There are "
              + found.size()
              + " such calls on record, but there may have been more: "
              + whyIncomplete
              + ". Add ?partial=true to get those on record");
    }
    return found;
  }

  private Response requests(List<JournalEntry> entries) {
    return AdminResponses.list(
        "requests",
        entries,
        entry -> ServeEventJson.request(entry, engine.limits()),
        Json.object("requestJournalDisabled", !engine.journal().isOn()));
  }

  private Response removeByMetadata(AdminRequest call) {
    Predicate<Mapping> test = MappingRoutes.metadataTest(call);
    return remove(
        all().stream()
            .filter(entry -> Optional.ofNullable(entry.stub()).filter(test).isPresent())
            .toList());
  }

  private Response remove(List<JournalEntry> entries) {
    engine.history().remove(entries);
    return AdminResponses.list(
        "serveEvents", entries, entry -> ServeEventJson.event(entry, engine.limits()), Map.of());
  }

  /** There may be thousands of results, so none keeps a view, which holds the parsed body. */
  private Stream<Supplier<Object>> nearStubs(Supplier<RequestView> request, Instant time) {
    return NearMisses.stubs(engine.catalog(), request.get(), NEAR_MISSES).stream()
        .map(
            near -> {
              Mapping stub = near.item();
              double distance = near.difference().distance();
              Mapping.Step step = stub.step();
              return () ->
                  Json.object(
                      "request",
                      ServeEventJson.request(request.get(), time),
                      "stubMapping",
                      stub.toJson(),
                      "matchResult",
                      Json.object("distance", distance),
                      "scenarioState",
                      step == null ? null : engine.scenarios().known(step.scenario()));
            });
  }

  private Response nearCalls(AdminRequest call) {
    DefinitionNode definition = call.requiredBody();
    RequestPattern pattern = pattern(definition);
    return AdminResponses.list(
        "nearMisses",
        NearMisses.calls(all(), pattern, engine.limits(), NEAR_MISSES),
        near ->
            Json.object(
                "request",
                ServeEventJson.request(near.item(), engine.limits()),
                "requestPattern",
                definition.value(),
                "matchResult",
                Json.object("distance", near.difference().distance())),
        Map.of());
  }

  private static Response nearMisses(List<Supplier<Object>> misses) {
    return AdminResponses.list("nearMisses", misses, Supplier::get, Map.of());
  }
}
