package dev.understudy.stubs.internal.record;

import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Chains the changing answers to one call into a scenario, whose last answer repeats. */
final class ScenarioChains {
  /** The most times that one answer is replayed before the next. */
  static final int MOST_REPEATS = 1000;

  private static final int LONGEST_RUN_CHARS = 4 << 20;

  private ScenarioChains() {}

  /** The stub for a call's answer with this number, while no other follows. */
  static Map<String, Object> last(StubDraft draft, String scenario, int number) {
    Map<String, Object> stub = draft.toStub(draft.call() + "/" + number);
    notes(stub)
        .putAll(Json.object("step", number, "times", 1, "checksum", SavedAnswer.checksum(stub)));
    return number == 1 ? stub : inScenario(stub, scenario, state(number), null);
  }

  /** The stubs that give an answer as often as it was given, and then move on to the next. */
  static List<Map<String, Object>> followed(
      Map<String, Object> stub, String scenario, int number, int times) {
    int copies = copies(stub, times);
    List<Map<String, Object>> run = new ArrayList<>();
    for (int i = 1; i <= copies; i++) {
      Map<String, Object> copy = Json.copy(stub);
      notes(copy).remove("times");
      if (i > 1) {
        copy.put("id", StubDraft.id(stub.get("id") + "/" + i));
      }
      run.add(
          inScenario(
              copy,
              scenario,
              i == 1 ? state(number) : repeat(number, i),
              i == copies ? state(number + 1) : repeat(number, i + 1)));
    }
    return run;
  }

  /** How many stubs {@link #followed} makes. */
  static int copies(Map<String, Object> stub, int times) {
    return Math.max(
        1, Math.min(Math.min(times, MOST_REPEATS), LONGEST_RUN_CHARS / Json.write(stub).length()));
  }

  static Map<String, Object> notes(Map<String, Object> stub) {
    return SavedAnswer.notes(DefinitionNode.of(stub)).map();
  }

  private static Map<String, Object> inScenario(
      Map<String, Object> stub, String scenario, String state, @Nullable String next) {
    Map<String, Object> ordered =
        Json.object(
            "id",
            stub.get("id"),
            "name",
            stub.get("name"),
            "scenarioName",
            scenario,
            "requiredScenarioState",
            state,
            "newScenarioState",
            next);
    stub.forEach(ordered::putIfAbsent);
    return ordered;
  }

  private static String state(int number) {
    return number == 1 ? "Started" : "answer " + number;
  }

  private static String repeat(int number, int time) {
    return "answer " + number + ", time " + time;
  }
}
