package dev.understudy.stubs.internal.model;

import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import dev.understudy.stubs.internal.replay.ReplayRules;
import dev.understudy.stubs.internal.values.RecordedRequest;
import dev.understudy.stubs.internal.values.VaryingNames;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The bulk of a {@link Mapping}: its definition, and all that can be made again from that. */
record CompiledStub(
    Map<String, Object> definition,
    RequestPattern pattern,
    Reply reply,
    ReplyOptions options,
    CallOutcome outcome,
    List<Webhook> webhooks,
    @Nullable ReplayRules replay,
    AtomicReference<@Nullable Analysis> analysis) {
  /** What the request is like while these names vary. */
  record Analysis(VaryingNames varying, @Nullable RecordedRequest request) {}

  @Nullable RecordedRequest recordedRequest(VaryingNames varying) {
    Analysis known = analysis.get();
    if (replay != null && (known == null || !known.varying().equals(varying))) {
      known =
          new Analysis(
              varying, replay.request(DefinitionNode.of(definition.get("request")), varying));
      analysis.set(known);
    }
    return known == null ? null : known.request();
  }
}
