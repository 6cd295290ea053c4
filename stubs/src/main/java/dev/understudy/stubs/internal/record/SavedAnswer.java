package dev.understudy.stubs.internal.record;

import dev.understudy.stubs.internal.io.Sha256;
import dev.understudy.stubs.internal.json.DefinitionNode;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What is remembered of one recorded file: one answer to a call, given some number of times in a
 * row.
 *
 * @param number its place among the call's answers, from 1
 * @param linked whether replay moves on from it to the next
 * @param edited whether somebody changed its request or response
 */
record SavedAnswer(
    Path file,
    String name,
    String call,
    String family,
    int number,
    String answer,
    int times,
    boolean linked,
    boolean edited,
    @Nullable String bodyFile) {
  /** Reads a file's stubs; empty unless all were recorded for one answer to one call. */
  static Optional<SavedAnswer> of(Path file, List<DefinitionNode> stubs) {
    if (stubs.isEmpty() || !file.toString().endsWith(".json")) {
      return Optional.empty();
    }
    DefinitionNode last = stubs.get(stubs.size() - 1);
    DefinitionNode notes = notes(last);
    String call = notes.get("call").text("");
    int number = notes.get("step").integer(0);
    if (call.isEmpty()
        || number < 1
        || notes.get("version").integer(0) < 1
        || notes.get("version").integer(0) > StubDraft.VERSION
        || !stubs.stream()
            .allMatch(
                stub ->
                    notes(stub).get("call").text("").equals(call)
                        && notes(stub).get("step").integer(0) == number)) {
      return Optional.empty();
    }
    boolean edited =
        stubs.stream()
            .anyMatch(stub -> !checksum(stub.map()).equals(notes(stub).get("checksum").text("")));
    return Optional.of(
        new SavedAnswer(
            file,
            last.get("name").text(""),
            call,
            notes.get("family").text(""),
            number,
            notes.get("answer").text(""),
            notes.get("times").integer(1),
            last.has("newScenarioState"),
            edited,
            last.get("response").get("bodyFileName").textOrNull()));
  }

  static DefinitionNode notes(DefinitionNode stub) {
    return stub.get("metadata").get("understudy");
  }

  static String checksum(Map<String, Object> stub) {
    return Sha256.ofTree(Arrays.asList(stub.get("request"), stub.get("response")));
  }
}
