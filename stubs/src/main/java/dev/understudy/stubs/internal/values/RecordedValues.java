package dev.understudy.stubs.internal.values;

import dev.understudy.stubs.internal.json.DefinitionNode;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/** The changing values of one recorded message, as a stub's metadata holds them. Immutable. */
public final class RecordedValues {
  public static final RecordedValues NONE = new RecordedValues(List.of());

  private final List<ChangingValue> values;

  RecordedValues(List<ChangingValue> values) {
    this.values = values;
  }

  /**
   * Reads what {@link #toJson} gave; a missing node gives none.
   *
   * @throws DefinitionException if it is malformed
   */
  public static RecordedValues read(DefinitionNode list) {
    return list.isPresent()
        ? new RecordedValues(list.items().stream().map(ChangingValue::read).toList())
        : NONE;
  }

  public List<Map<String, Object>> toJson() {
    return values.stream().map(ChangingValue::toJson).toList();
  }

  public boolean isEmpty() {
    return values.isEmpty();
  }

  List<ChangingValue> list() {
    return values;
  }

  /** Whether a second call could show if one of them matters. */
  public boolean hasRandom() {
    return hasRandomBesides("");
  }

  public boolean hasRandomBesides(String place) {
    return values.stream()
        .anyMatch(value -> value.kind().isRandom() && !value.place().equals(place));
  }

  /**
   * The message as it would be in any run, with its parameters sorted.
   *
   * @param withRandom whether random values are left out too, which makes more messages equal
   */
  public MessageFields normalize(MessageFields message, boolean withRandom) {
    Map<String, String> marks = new HashMap<>();
    for (ChangingValue value : values) {
      if (value.kind() == ValueKind.TIME) {
        marks.put(value.place(), "time" + TimeValue.rounded(value.offset()));
      } else if (value.kind().isRandom() ? withRandom : value.kind() != ValueKind.VERSION) {
        marks.put(value.place(), "any");
      }
    }
    return message.rewrite(
        field -> {
          String mark = marks.get(field.place());
          return mark == null ? null : field.spelling().encode(mark);
        },
        Comparator.naturalOrder());
  }

  /** Replaces the values with their places, so that answers which only repeat them become equal. */
  public NewValues placeholders(MessageFields message) {
    List<Replacement> marks = new ArrayList<>();
    for (ChangingValue value : values) {
      Field field = message.get(value.place());
      if (field != null && value.kind() != ValueKind.VERSION) {
        marks.add(new Replacement(value.value(), value.value(), "0", field, value.kind()));
      }
    }
    return new NewValues(marks, new ValueTable(), MessageFields.ofText(""));
  }

  /**
   * What is known after a call with the other values got the same answer. With {@code keepOthers},
   * its IDs are kept for the later calls that use them.
   */
  public RecordedValues afterSameAnswer(RecordedValues other, boolean keepOthers) {
    return learn(
        other,
        (value, later) -> {
          ChangingValue known =
              value.kind() == ValueKind.RANDOM ? value.withKind(ValueKind.VARIES) : value;
          boolean isId = value.kind().lasts() && value.kind() != ValueKind.TIME;
          return keepOthers && isId ? known.withOther(later) : known;
        });
  }

  /** What is known after a call with the other values got another answer. */
  public RecordedValues afterOtherAnswer(RecordedValues other) {
    return learn(
        other, (value, later) -> value.kind().isRandom() ? value.withKind(ValueKind.KEY) : value);
  }

  private RecordedValues learn(
      RecordedValues other, BiFunction<ChangingValue, String, ChangingValue> lesson) {
    Map<String, String> later = new HashMap<>();
    other.values.forEach(value -> later.put(value.place(), value.value()));
    return new RecordedValues(
        values.stream()
            .map(
                value -> {
                  String text = later.getOrDefault(value.place(), value.value());
                  return text.equals(value.value()) ? value : lesson.apply(value, text);
                })
            .toList());
  }

  /** Whether one of them is known to be a key. */
  public boolean hasKey() {
    return values.stream().anyMatch(value -> value.kind() == ValueKind.KEY);
  }

  /** These values, and those of the recorded message that the user has named. */
  public RecordedValues withNamed(VaryingNames named, MessageFields recorded) {
    Map<String, ChangingValue> all = new LinkedHashMap<>();
    values.forEach(value -> all.put(value.place(), value));
    for (Field field : recorded.all()) {
      if (named.includes(field, recorded)) {
        field.pieces().forEach(piece -> all.remove(piece.place()));
        all.put(
            field.place(),
            new ChangingValue(field.place(), ValueKind.NAMED, field.value(), 0, List.of()));
      }
    }
    return new RecordedValues(List.copyOf(all.values()));
  }

  /**
   * Puts these values back into a new message that is not a request.
   *
   * @param guess whether random values that are not known to vary may differ
   */
  public Translation translate(
      MessageFields message, Instant now, boolean guess, ValueTable table) {
    return new Translation(this, Map.of(), message, now, guess, table);
  }
}
