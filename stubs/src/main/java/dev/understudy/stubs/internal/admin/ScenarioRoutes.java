package dev.understudy.stubs.internal.admin;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Response;
import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.store.Scenarios;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Showing and setting the states of scenarios. */
record ScenarioRoutes(StubRuntime engine) {
  void addTo(AdminRouteTable routes) {
    routes.add("GET", "/scenarios", call -> list());
    routes.act("POST", "/scenarios/reset", call -> engine.resetProgress());
    routes.act("PUT", "/scenarios/*/state", this::setState);
  }

  private Map<String, List<Mapping>> stubsByScenario() {
    return engine.catalog().stubs().stream()
        .filter(stub -> stub.step() != null)
        .sorted()
        .collect(
            Collectors.groupingBy(
                stub -> requireNonNull(stub.step()).scenario(), TreeMap::new, Collectors.toList()));
  }

  private static Set<String> possibleStates(List<Mapping> stubs) {
    Set<String> states = new LinkedHashSet<>(List.of(Scenarios.STARTED));
    stubs.stream()
        .map(stub -> requireNonNull(stub.step()))
        .flatMap(step -> Stream.of(step.required(), step.next()))
        .filter(Objects::nonNull)
        .sorted()
        .forEach(states::add);
    return states;
  }

  private Response list() {
    Map<String, String> states = engine.scenarios().states();
    return AdminResponses.list(
        "scenarios",
        List.copyOf(stubsByScenario().entrySet()),
        scenario ->
            Json.object(
                "id",
                scenario.getKey(),
                "name",
                scenario.getKey(),
                "state",
                states.getOrDefault(scenario.getKey(), Scenarios.STARTED),
                "possibleStates",
                possibleStates(scenario.getValue()),
                "mappings",
                scenario.getValue().stream().map(Mapping::toJson).toList()),
        Map.of());
  }

  private void setState(AdminRequest call) {
    String name = call.argument();
    List<Mapping> stubs = stubsByScenario().get(name);
    if (stubs == null) {
      throw AdminException.notFound("No stub is in the scenario '" + name + "'");
    }
    String state = call.body().allowOnly("state").get("state").text(Scenarios.STARTED);
    if (!possibleStates(stubs).contains(state)) {
      throw new AdminException(
          422,
          AdminException.INVALID_INPUT,
          "The scenario '"
              + name
              + "' has no state '"
              + state
              + "'; it has "
              + possibleStates(stubs));
    }
    engine.scenarios().set(name, state);
  }
}
