package dev.understudy.stubs.internal.model;

import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import dev.understudy.stubs.internal.replay.ReplayRules;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The bulk of a {@link Mapping}: its definition, and all that can be made again from that. */
record CompiledStub(
    Map<String, Object> definition,
    RequestPattern pattern,
    Reply reply,
    ReplyOptions options,
    CallOutcome outcome,
    List<Webhook> webhooks,
    @Nullable ReplayRules replay) {}
