package dev.understudy.stubs.internal.record;

import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.stubs.internal.io.TempFiles;
import dev.understudy.stubs.internal.json.MemoryEstimate;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** Makes stubs of exchanges in memory, by the recorder's rules and with every body inline. */
public final class InlineStubRecorder {
  /** An exchange whose bodies are buffered. */
  public record Call(Request request, Response response) {}

  /** The stubs, and how many of the latest calls there was no room for. */
  public record Result(List<Map<String, Object>> stubs, int withoutRoom) {}

  /** JSON stays text: as a tree it takes many times the memory, and far fewer calls would fit. */
  private static final ResponseDraft.Inlining COMPACT =
      new ResponseDraft.Inlining(Integer.MAX_VALUE, Integer.MAX_VALUE, 0, true);

  private static final ResponseDraft.Inlining EDITABLE =
      new ResponseDraft.Inlining(Integer.MAX_VALUE, Integer.MAX_VALUE, StoredBody.INLINE, true);

  private InlineStubRecorder() {}

  /** An editable stub for one call; empty if it cannot be cleared of secrets. It blocks. */
  public static Optional<Map<String, Object>> editable(Call call, SecretNames secrets) {
    RecordingRules rules = new RecordingRules(secrets, false, List.of(), false);
    return make(List.of(call), rules, EDITABLE, false, Long.MAX_VALUE).stubs().stream().findFirst();
  }

  /**
   * The stubs for these calls, oldest first. A call whose answer cannot be cleared of secrets is
   * left out, with a warning. It blocks.
   *
   * @param repeatsAsScenarios whether changing answers replay in order; otherwise only the first is
   *     kept
   * @param room the memory that the stubs may take, which can be many times that of the calls
   */
  public static Result of(
      List<Call> calls,
      SecretNames secrets,
      boolean repeatsAsScenarios,
      List<String> captureHeaders,
      long room) {
    RecordingRules rules = new RecordingRules(secrets, false, captureHeaders, false);
    return make(calls, rules, COMPACT, repeatsAsScenarios, room);
  }

  private static Result make(
      List<Call> calls,
      RecordingRules rules,
      ResponseDraft.Inlining inlining,
      boolean repeatsAsScenarios,
      long room) {
    StubDrafter drafter = new StubDrafter(TempFiles.system());
    Map<String, List<RepeatedAnswer>> runsByCall = new LinkedHashMap<>();
    Map<String, RepeatedAnswer> families = new HashMap<>();
    long used = 0;
    int taken = 0;
    for (; taken < calls.size(); taken++) {
      Call call = calls.get(taken);
      try (RecordedExchange exchange =
              RecordedExchange.of(
                  call.request(), call.response(), TempFiles.system(), rules.secrets());
          StubDraft draft = drafter.draft(exchange, rules, inlining)) {
        RepeatedAnswer first =
            runsByCall.containsKey(draft.call()) ? null : families.get(draft.family());
        if (first != null
            && first.answer.equals(draft.answer())
            && ValueLessons.mayShare(first.stub)) {
          ValueLessons.sameAnswer(first.stub, draft, true);
          continue;
        } else if (first != null) {
          ValueLessons.otherAnswer(first.stub, draft);
        }
        List<RepeatedAnswer> runs =
            runsByCall.computeIfAbsent(draft.call(), key -> new ArrayList<>());
        if (!runs.isEmpty()
            && (!repeatsAsScenarios || runs.get(runs.size() - 1).answer.equals(draft.answer()))) {
          runs.get(runs.size() - 1).times++;
          ValueLessons.sameAnswer(runs.get(runs.size() - 1).stub, draft, true);
        } else {
          String scenario = runs.isEmpty() ? draft.stem() : runs.get(0).scenario;
          RepeatedAnswer run = new RepeatedAnswer(draft, scenario, runs.size() + 1);
          used +=
              MemoryEstimate.of(run.stub)
                  + (runs.isEmpty() ? 0 : runs.get(runs.size() - 1).footprintOfRepeats());
          if (used > room) {
            break;
          }
          runs.add(run);
          if (!draft.family().isEmpty()) {
            families.putIfAbsent(draft.family(), run);
          }
        }
      } catch (IOException e) {
        LoggerFactory.getLogger(InlineStubRecorder.class)
            .warn(
                "{} {} gives no stub: {}",
                call.request().method(),
                drafter.shown(call.request(), rules),
                Futures.describe(e));
      }
    }
    return new Result(
        runsByCall.values().stream().flatMap(InlineStubRecorder::chain).toList(),
        calls.size() - taken);
  }

  private static Stream<Map<String, Object>> chain(List<RepeatedAnswer> runs) {
    List<Map<String, Object>> stubs = new ArrayList<>();
    for (int number = 1; number <= runs.size(); number++) {
      RepeatedAnswer run = runs.get(number - 1);
      stubs.addAll(
          number == runs.size()
              ? List.of(run.stub)
              : ScenarioChains.followed(run.stub, run.scenario, number, run.times));
    }
    return stubs.stream();
  }

  private static final class RepeatedAnswer {
    final Map<String, Object> stub;
    final String answer;
    final String scenario;
    int times = 1;

    RepeatedAnswer(StubDraft draft, String scenario, int number) {
      this.stub = ScenarioChains.last(draft, scenario, number);
      this.answer = draft.answer();
      this.scenario = scenario;
    }

    /** Once another answer follows, each repeat is a stub of its own. */
    long footprintOfRepeats() {
      return (ScenarioChains.copies(stub, times) - 1) * MemoryEstimate.of(stub);
    }
  }
}
