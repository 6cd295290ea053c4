package dev.understudy.stubs;

import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.model.Mapping;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** A stub that was added through the Java API. */
public final class Stub {
  private final StubRuntime engine;
  private final List<String> ids;

  Stub(StubRuntime engine, List<Mapping> mappings) {
    this.engine = engine;
    this.ids = mappings.stream().map(Mapping::id).toList();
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
}
