package dev.understudy.stubs.internal.admin;

import dev.understudy.http.Response;
import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.journal.CallHistory;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.MatchInput;
import dev.understudy.stubs.internal.match.ValueMatcher;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.model.MappingCompiler;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Listing and editing stubs. */
record MappingRoutes(StubRuntime engine) {
  void addTo(AdminRouteTable routes) {
    routes.add("GET", "", this::page);
    routes.add("GET", "/mappings", this::page);
    routes.add("POST", "/mappings", this::create);
    routes.act("DELETE", "/mappings", call -> remove(engine.catalog().sorted()));
    routes.act("POST", "/mappings/reset", call -> engine.reset());
    routes.act("POST", "/mappings/save", call -> engine.editor().saveAll());
    routes.act("POST", "/mappings/import", this::importAll);
    routes.add("POST", "/mappings/edit", this::editByOwnId);
    routes.act("POST", "/mappings/remove", this::removeLike);
    routes.add("GET", "/mappings/unmatched", call -> list(unused()));
    routes.act("DELETE", "/mappings/unmatched", call -> remove(unused()));
    routes.add("POST", "/mappings/find-by-metadata", call -> list(byMetadata(call)));
    routes.act("POST", "/mappings/remove-by-metadata", call -> remove(byMetadata(call)));
    routes.add("GET", "/mappings/*", call -> AdminResponses.ok(existing(call.argument()).toJson()));
    routes.add(
        "PUT",
        "/mappings/*",
        call ->
            AdminResponses.ok(replace(existing(call.argument()), call.requiredBody()).toJson()));
    routes.act("DELETE", "/mappings/*", call -> remove(List.of(existing(call.argument()))));
  }

  private Response page(AdminRequest call) {
    List<Mapping> all = engine.catalog().sorted();
    return list(
        all.stream()
            .skip(call.number("offset", 0))
            .limit(call.number("limit", all.size()))
            .toList(),
        all.size());
  }

  private static Response list(List<Mapping> stubs) {
    return list(stubs, stubs.size());
  }

  private static Response list(List<Mapping> stubs, int total) {
    return AdminResponses.list(
        "mappings", stubs, Mapping::toJson, Json.object("meta", Json.object("total", total)));
  }

  private Mapping existing(String id) {
    Mapping stub = engine.catalog().get(id.toLowerCase(Locale.ROOT));
    if (stub == null) {
      throw AdminException.notFound("There is no stub with the id " + id);
    }
    return stub;
  }

  private Response create(AdminRequest call) {
    DefinitionNode definition = call.requiredBody();
    if (definition.has("mappings")) {
      throw definition.problem(
          "this route takes one stub; send several to /__admin/mappings/import");
    }
    return AdminResponses.json(201, engine.editor().create(definition, null).toJson());
  }

  private Mapping replace(Mapping old, DefinitionNode definition) {
    Mapping stub = engine.editor().compile(definition, old.id(), null);
    engine.editor().change(List.of(stub), List.of());
    return stub;
  }

  private Response editByOwnId(AdminRequest call) {
    DefinitionNode definition = call.requiredBody();
    replace(
        existing(Objects.requireNonNullElse(MappingCompiler.idOf(definition), "(none given)")),
        definition);
    return Response.of(204);
  }

  private void remove(List<Mapping> stubs) {
    engine.editor().change(List.of(), stubs);
  }

  private void removeLike(AdminRequest call) {
    DefinitionNode definition = call.requiredBody();
    String id = MappingCompiler.idOf(definition);
    Mapping same = id == null ? null : engine.catalog().get(id);
    Object request = definition.get("request").value();
    remove(
        same != null
            ? List.of(same)
            : engine.catalog().stubs().stream()
                .filter(stub -> Objects.equals(stub.part("request"), request))
                .toList());
  }

  private void importAll(AdminRequest call) {
    DefinitionNode document = call.requiredBody();
    List<DefinitionNode> definitions = new ArrayList<>(MappingCompiler.stubsOf(document));
    DefinitionNode options =
        (document.isList() ? DefinitionNode.of(null) : document.get("importOptions"))
            .allowOnly("duplicatePolicy", "deleteAllNotInImport");
    boolean keepsExisting =
        options.has("duplicatePolicy")
            && options.get("duplicatePolicy").oneOf("OVERWRITE", "IGNORE").equals("IGNORE");
    // The first of an import wins, so it has to be the newest.
    Collections.reverse(definitions);
    Map<String, Mapping> imported = new LinkedHashMap<>();
    definitions.stream()
        .map(definition -> engine.editor().compile(definition, null, null))
        .forEach(stub -> imported.put(stub.id(), stub));
    engine
        .editor()
        .change(
            imported.values().stream()
                .filter(stub -> !keepsExisting || engine.catalog().get(stub.id()) == null)
                .toList(),
            options.get("deleteAllNotInImport").bool(false)
                ? engine.catalog().stubs().stream()
                    .filter(stub -> !imported.containsKey(stub.id()))
                    .toList()
                : List.of());
  }

  /** The stubs that no call matched, by the journal or, where that has gaps, by hit counts. */
  private List<Mapping> unused() {
    CallHistory.Page page = engine.history().since(0);
    boolean hasGaps = !engine.journal().isOn() || page.losses().count() > 0;
    Set<String> used =
        page.entries().stream()
            .map(JournalEntry::stub)
            .filter(Objects::nonNull)
            .map(Mapping::id)
            .collect(Collectors.toSet());
    return engine.catalog().sorted().stream()
        .filter(stub -> !used.contains(stub.id()) && !(hasGaps && stub.hits().sum() > 0))
        .toList();
  }

  private List<Mapping> byMetadata(AdminRequest call) {
    return engine.catalog().sorted().stream().filter(metadataTest(call)).toList();
  }

  /** Tests a stub's metadata by the operator in the call's body. */
  static Predicate<Mapping> metadataTest(AdminRequest call) {
    ValueMatcher matcher = ValueMatcher.compile(call.requiredBody(), call.limits());
    return stub ->
        stub.part("metadata") != null
            && matcher.matches(MatchInput.of(Json.pretty(stub.part("metadata")), call.limits()));
  }
}
