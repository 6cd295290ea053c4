package dev.understudy.stubs.internal.record;

import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.Futures;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** Makes stubs of exchanges in memory, by the recorder's rules and with every body inline. */
public final class Snapshots {
  /** An exchange whose bodies are buffered. */
  public record Call(Request request, Response response) {}

  private static final AnswerDraft.Inlining EVERYTHING =
      new AnswerDraft.Inlining(Integer.MAX_VALUE, Integer.MAX_VALUE, true);

  private Snapshots() {}

  /**
   * The stubs for these calls, oldest first. A call whose answer cannot be cleared of secrets is
   * left out, with a warning. It blocks.
   *
   * @param repeatsAsScenarios whether changing answers replay in order; otherwise only the first is
   *     kept
   */
  public static List<Map<String, Object>> of(
      List<Call> calls,
      SecretNames secrets,
      boolean repeatsAsScenarios,
      List<String> captureHeaders) {
    Rules rules = new Rules(secrets, false, captureHeaders, false);
    Drafter drafter = new Drafter(Scratch.system());
    Map<String, List<Run>> runsByCall = new LinkedHashMap<>();
    for (Call call : calls) {
      try (Capture capture =
              Capture.of(call.request(), call.response(), Scratch.system(), rules.secrets());
          Draft draft = drafter.draft(capture, rules, EVERYTHING)) {
        List<Run> runs = runsByCall.computeIfAbsent(draft.call(), key -> new ArrayList<>());
        if (!runs.isEmpty()
            && (!repeatsAsScenarios || runs.get(runs.size() - 1).answer.equals(draft.answer()))) {
          runs.get(runs.size() - 1).times++;
        } else {
          runs.add(new Run(draft, runs.size() + 1));
        }
      } catch (IOException e) {
        LoggerFactory.getLogger(Snapshots.class)
            .warn(
                "{} {} gives no stub: {}",
                call.request().method(),
                drafter.shown(call.request(), rules),
                Futures.describe(e));
      }
    }
    return runsByCall.values().stream().flatMap(Snapshots::chain).toList();
  }

  private static Stream<Map<String, Object>> chain(List<Run> runs) {
    List<Map<String, Object>> stubs = new ArrayList<>();
    for (int number = 1; number <= runs.size(); number++) {
      Run run = runs.get(number - 1);
      stubs.addAll(
          number == runs.size()
              ? List.of(run.stub)
              : Sequences.followed(run.stub, run.scenario, number, run.times));
    }
    return stubs.stream();
  }

  private static final class Run {
    final Map<String, Object> stub;
    final String answer;
    final String scenario;
    int times = 1;

    Run(Draft draft, int number) {
      stub = Sequences.last(draft, number);
      answer = draft.answer();
      scenario = draft.stem();
    }
  }
}
