package dev.understudy.stubs.internal.values;

import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A value in a recorded request that may be another on replay.
 *
 * @param offset for a time, its seconds after the recording's clock
 * @param others what stood in its place in later calls that needed no stub of their own
 */
record ChangingValue(String place, ValueKind kind, String value, long offset, List<String> others) {
  private static final int MOST_OTHERS = 100;

  static ChangingValue read(DefinitionNode node) {
    return new ChangingValue(
        node.get("at").text().intern(),
        ValueKind.read(node.get("kind")),
        node.get("value").text(),
        node.get("offset").longValue(0),
        node.has("others")
            ? node.get("others").items().stream().map(DefinitionNode::text).toList()
            : List.of());
  }

  Map<String, Object> toJson() {
    return Json.object(
        "at",
        place,
        "kind",
        kind.stored,
        "value",
        value,
        "offset",
        kind == ValueKind.TIME ? offset : null,
        "others",
        others.isEmpty() ? null : others);
  }

  ChangingValue withKind(ValueKind other) {
    return new ChangingValue(place, other, value, offset, others);
  }

  ChangingValue withOther(String other) {
    return isRecorded(other) || others.size() >= MOST_OTHERS
        ? this
        : new ChangingValue(
            place, kind, value, offset, Stream.concat(others.stream(), Stream.of(other)).toList());
  }

  boolean isRecorded(String other) {
    return value.equals(other) || others.contains(other);
  }

  /** Whether this value may take the recorded one's place. */
  boolean admits(String other, Instant now, boolean guess) {
    return switch (kind) {
      case TIME ->
          TimeValue.parse(value)
              .flatMap(old -> TimeValue.parse(other).filter(time -> time.isLike(old, offset, now)))
              .isPresent();
      case NONCE, SIGNATURE -> other.length() >= Math.min(value.length(), 6) / 2 + 1;
      case CACHE_BUSTER -> !other.isEmpty();
      case RPC_ID, NAMED, NAMED_TIME -> true;
      case VERSION -> withoutVersions(value).equals(withoutVersions(other));
      case RANDOM -> guess && ValueShapes.isAlike(value, other);
      case VARIES -> ValueShapes.isAlike(value, other);
      case KEY -> false;
    };
  }

  /** The same value, which the user has let vary. */
  ChangingValue named() {
    return withKind(kind == ValueKind.TIME ? ValueKind.NAMED_TIME : ValueKind.NAMED);
  }

  /** How much an unknown value counts against this recording. A named time prefers its distance. */
  int strangeness(String other, Instant now) {
    if (kind != ValueKind.NAMED_TIME) {
      return 1;
    }
    return withKind(ValueKind.TIME).admits(other, now, false) ? 0 : 2;
  }

  private static String withoutVersions(String agent) {
    return agent.replaceAll("\\d[\\d._]*+", "0");
  }
}
