package dev.understudy.stubs.internal.values;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Puts the recorded values back into a new message, wherever the new ones may stand for them. The
 * stub's own matchers then decide, so that secrets, headers and edits count as in any other match.
 */
public final class Translation {
  private final MessageFields message;
  private final ValueTable table;
  private final Map<String, ChangingValue> restored = new HashMap<>();
  private final Map<String, String> spelled;
  private final List<Replacement> replacements = new ArrayList<>();
  private long timeError;
  private int strangers;
  private long lastUse;

  /** {@code spelled} gives the recorded spellings that are not the usual ones, by place. */
  Translation(
      RecordedValues values,
      Map<String, String> spelled,
      MessageFields message,
      Instant now,
      boolean guess,
      ValueTable table) {
    this.message = message;
    this.table = table;
    this.spelled = spelled;
    boolean mayGuess = guess && keepsIdsApart(values, message);
    for (ChangingValue value : values.list()) {
      Field field = message.get(value.place());
      if (field == null) {
        continue;
      }
      ValueTable.Entry known = table.byNewValue(field);
      boolean isKnown = known != null && value.isRecorded(known.old());
      boolean isRecorded = value.isRecorded(field.value());
      if (isKnown || isRecorded || value.admits(field.value(), now, mayGuess)) {
        String old =
            isRecorded
                ? field.value()
                : known != null && isKnown ? known.old() : table.leastRecent(value, field);
        restored.put(value.place(), value);
        replacements.add(new Replacement(old, value.value(), field.value(), field, value.kind()));
        strangers += isKnown || isRecorded ? 0 : value.strangeness(field.value(), now);
        lastUse = Math.max(lastUse, value.kind() == ValueKind.TIME ? 0 : table.lastUse(old, field));
        if (value.kind() == ValueKind.TIME) {
          timeError +=
              TimeValue.parse(field.value())
                  .map(time -> Math.abs(time.offset(now) - value.offset()))
                  .orElse(0L);
        }
      }
    }
  }

  /** Whether the guessed IDs are equal in just those places in which the recorded ones were. */
  private static boolean keepsIdsApart(RecordedValues values, MessageFields message) {
    Map<String, String> newByOld = new HashMap<>();
    Map<String, String> oldByNew = new HashMap<>();
    for (ChangingValue value : values.list()) {
      Field field = value.kind() == ValueKind.RANDOM ? message.get(value.place()) : null;
      if (field != null) {
        String old = value.value();
        String sent = field.value();
        if (!newByOld.computeIfAbsent(old, key -> sent).equals(sent)
            || !oldByNew.computeIfAbsent(sent, key -> old).equals(old)) {
          return false;
        }
      }
    }
    return true;
  }

  /** The message with the recorded values, and its parameters sorted. */
  public MessageFields apply() {
    return apply(Comparator.naturalOrder());
  }

  MessageFields apply(Comparator<String> parameterOrder) {
    return message.rewrite(
        field -> {
          ChangingValue value = restored.get(field.place());
          return value == null
              ? table.recordedSpelling(field, false)
              : value.value().equals(field.value())
                  ? field.raw()
                  : spelled.getOrDefault(field.place(), field.spelling().encode(value.value()));
        },
        parameterOrder);
  }

  /**
   * Whether this one is the likelier reading: it has fewer unknown values, or closer times, or
   * recorded values that have waited longer for their turn.
   */
  public int compareFit(Translation other) {
    int order = Integer.compare(strangers, other.strangers);
    if (order == 0) {
      order = Long.compare(TimeValue.rounded(timeError), TimeValue.rounded(other.timeError));
    }
    return order != 0 ? order : Long.compare(lastUse, other.lastUse);
  }

  public NewValues newValues() {
    return new NewValues(replacements, table, message);
  }
}
