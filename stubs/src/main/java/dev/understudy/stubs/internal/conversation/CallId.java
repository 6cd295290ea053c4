package dev.understudy.stubs.internal.conversation;

import dev.understudy.http.internal.redact.Secrets;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.transport.StreamMessage;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The member of a JSON message by which answers name their call.
 *
 * @param value as JSON text
 * @param isResult whether the message is a result or an error, which ends its call
 */
record CallId(String member, String value, boolean isResult) {
  private static final int SHORTEST_UNIQUE = 10;

  /** Each wins over a plain {@code id}, which beside it is more likely a record's. */
  private static final Set<String> NAMES = Set.of("requestid", "reqid", "correlationid", "callid");

  static @Nullable CallId of(StreamMessage message) {
    if (!(TranscriptLine.treeOf(message) instanceof Map<?, ?> json)) {
      return null;
    }
    String member =
        json.keySet().stream()
            .map(String::valueOf)
            .filter(name -> NAMES.contains(Secrets.normalize(name)))
            .findFirst()
            .orElse("id");
    Object value = json.get(member);
    return value == null
        ? null
        : new CallId(
            member, Json.write(value), json.containsKey("result") || json.containsKey("error"));
  }

  /** Whether it is too long to stand in another call's answer by chance. */
  boolean isUnique() {
    return value.length() >= SHORTEST_UNIQUE;
  }
}
