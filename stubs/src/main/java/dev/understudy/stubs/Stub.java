package dev.understudy.stubs;

import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.store.Scenarios;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A stub that was added through the Java API, or that answered a call. Equal by {@link #id()}. */
public final class Stub {
  /** The name of the scenario that {@link Stubbing} makes for a sequence of answers. */
  private static final Pattern SEQUENCE = Pattern.compile("sequence-[0-9a-f-]{36}");

  private final StubRuntime engine;
  private final List<String> ids;

  Stub(StubRuntime engine, List<Mapping> mappings) {
    this.engine = engine;
    this.ids = mappings.stream().map(Mapping::id).toList();
  }

  /** The stub that this definition is, or is a step of. */
  static Stub of(StubRuntime engine, Mapping mapping) {
    Mapping.Step step = mapping.step();
    List<Mapping> steps =
        step == null || !SEQUENCE.matcher(step.scenario()).matches()
            ? List.of()
            : engine.catalog().stubs().stream()
                .filter(other -> step.scenario().equals(other.part("scenarioName")))
                .sorted(
                    Comparator.comparing(
                        other -> !Scenarios.STARTED.equals(other.part("requiredScenarioState"))))
                .toList();
    return new Stub(engine, steps.isEmpty() ? List.of(mapping) : steps);
  }

  /**
   * Its ID in the admin API. For a sequence of answers, or several stubs that were added at once,
   * it is the first one's.
   *
   * @throws IllegalStateException if an empty list of stubs was added
   */
  public String id() {
    if (ids.isEmpty()) {
      throw new IllegalStateException("No stub was added, so there is no ID");
    }
    return ids.get(0);
  }

  private Stream<Mapping> live() {
    return ids.stream().map(engine.catalog()::get).filter(Objects::nonNull);
  }

  /**
   * How many calls it has answered in this process, whatever the journal still holds; 0 once it is
   * removed.
   */
  public long hits() {
    return live().mapToLong(mapping -> mapping.hits().sum()).sum();
  }

  /** Takes it out of force. Doing so again has no effect. */
  public void remove() {
    engine.editor().change(List.of(), live().toList());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Stub that && firstId().equals(that.firstId());
  }

  @Override
  public int hashCode() {
    return firstId().hashCode();
  }

  @Override
  public String toString() {
    return "Stub " + firstId();
  }

  private String firstId() {
    return ids.isEmpty() ? "" : id();
  }
}
