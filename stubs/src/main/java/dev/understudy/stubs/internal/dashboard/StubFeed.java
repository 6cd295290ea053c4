package dev.understudy.stubs.internal.dashboard;

import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.model.Mapping;
import java.util.List;
import java.util.Map;

/** The rows of the stub list, with hit counts and scenario states. */
public final class StubFeed {
  /** The stubs in matching order (none if the page has them), and their changing state. */
  public record Batch(List<Mapping> stubs, Map<String, Object> state) {}

  private StubFeed() {}

  /** {@code seen} is the version of the list that the page has. */
  public static Batch read(String seen, StubRuntime engine) {
    List<Mapping> stubs = engine.catalog().sorted();
    // A stub never changes: an edit makes another object.
    long hash = 0;
    for (Mapping stub : stubs) {
      hash = (hash * 31 + stub.id().hashCode()) * 31 + System.identityHashCode(stub);
    }
    String version = Long.toHexString(hash);
    return new Batch(
        version.equals(seen) ? List.of() : stubs,
        Json.object(
            "version",
            version,
            "hits",
            stubs.stream().map(stub -> stub.hits().sum()).toList(),
            "states",
            engine.scenarios().states(),
            "problems",
            engine.problems()));
  }

  /** The fields that say which stub a row is about. */
  public static Map<String, Object> identity(Mapping stub) {
    return Json.object(
        "id",
        stub.id(),
        "label",
        stub.label(),
        "request",
        stub.pattern().summary(),
        "file",
        stub.place().file());
  }

  public static Map<String, Object> row(Mapping stub) {
    Map<String, Object> row = identity(stub);
    row.put("persistent", stub.isPersistent());
    row.put("fromCode", stub.answersFromCode());
    Mapping.Step step = stub.step();
    if (step != null) {
      row.putAll(
          Json.object(
              "scenario", step.scenario(), "needs", step.required(), "leaves", step.next()));
    }
    return row;
  }
}
