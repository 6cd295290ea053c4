package dev.understudy.stubs.internal.record;

import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.values.RecordedValues;
import java.util.Map;

/** What a second call teaches about the changing values of a stub that is already there. */
final class ValueLessons {
  private ValueLessons() {}

  /**
   * Whether the draft's random values can count as the stub's, given that their answers are equal.
   */
  static boolean mayShare(Map<String, Object> stub) {
    return !values(ScenarioChains.notes(stub)).hasKey();
  }

  /**
   * Notes that the draft got the stub's answer.
   *
   * @param sameRun whether both are from one session, in which later calls may use either's values
   */
  static void sameAnswer(Map<String, Object> stub, StubDraft draft, boolean sameRun) {
    Map<String, Object> notes = ScenarioChains.notes(stub);
    put(notes, values(notes).afterSameAnswer(values(draft.notes()), sameRun));
  }

  /** Notes in both that the draft got another answer than the stub. */
  static void otherAnswer(Map<String, Object> stub, StubDraft draft) {
    Map<String, Object> notes = ScenarioChains.notes(stub);
    RecordedValues earlier = values(notes);
    put(notes, earlier.afterOtherAnswer(values(draft.notes())));
    put(draft.notes(), values(draft.notes()).afterOtherAnswer(earlier));
  }

  private static RecordedValues values(Map<String, Object> notes) {
    return RecordedValues.read(DefinitionNode.of(notes).get("values"));
  }

  private static void put(Map<String, Object> notes, RecordedValues values) {
    if (!values.isEmpty()) {
      notes.put("values", values.toJson());
    }
  }
}
