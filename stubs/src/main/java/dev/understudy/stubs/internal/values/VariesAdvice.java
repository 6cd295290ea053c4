package dev.understudy.stubs.internal.values;

import dev.understudy.stubs.internal.json.DefinitionNode;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Works out which values would have to vary for a request to match a recording. */
public final class VariesAdvice {
  private static final int MOST_NAMES = 8;
  private static final Pattern ID_NAME =
      Pattern.compile("(?i:(.*[-_])?(id|seq|sequence|nonce|counter))|.*[a-z]I[dD]");
  private static final Pattern SIMPLE_NAME = Pattern.compile("[\\w@][\\w.@\\[\\]-]*");

  private VariesAdvice() {}

  /**
   * The names for the values that differ. There are none unless each of them looks generated, as an
   * ID or a time does: another amount or word is another question.
   */
  public static List<String> names(
      DefinitionNode pattern, RecordedValues noted, MessageFields request, Instant now) {
    PatternSample sample;
    try {
      sample = PatternSample.of(pattern).orElse(null);
    } catch (IllegalArgumentException handWritten) {
      return List.of();
    }
    if (sample == null) {
      return List.of();
    }
    Map<String, ChangingValue> known = new HashMap<>();
    noted.list().forEach(value -> known.put(value.place(), value));
    Set<String> names = new LinkedHashSet<>();
    Set<String> segments = new HashSet<>();
    for (Field old : sample.message().all()) {
      Field field = request.get(old.place());
      if (field == null || PatternSample.isOpen(old) || isAdapted(old, field, known, now)) {
        continue;
      }
      if (!looksGenerated(old) || !looksGenerated(field)) {
        return List.of();
      } else if (old.place().startsWith(Field.PATH)) {
        segments.add(old.place());
      } else {
        names.add(nameOf(old, sample.message()));
      }
    }
    if (!segments.isEmpty()) {
      names.add(
          request.target().fields().stream()
              .filter(field -> field.place().startsWith(Field.PATH))
              .map(field -> segments.contains(field.place()) ? "{id}" : shown(field, sample))
              .collect(Collectors.joining("/", "/", "")));
    }
    return names.size() > MOST_NAMES ? List.of() : List.copyOf(names);
  }

  /** A segment that was a secret when recorded is not printed. */
  private static String shown(Field segment, PatternSample sample) {
    Field old = sample.message().get(segment.place());
    return old != null && old.raw().equals(segment.raw()) ? segment.raw() : "{id}";
  }

  private static boolean isAdapted(
      Field old, Field field, Map<String, ChangingValue> known, Instant now) {
    ChangingValue value = known.get(old.place());
    if (old.value().equals(field.value())
        || (value != null && value.admits(field.value(), now, true))) {
      return true;
    }
    return !old.pieces().isEmpty()
        && old.pieces().size() == field.pieces().size()
        && old.frame().equals(field.frame())
        && IntStream.range(0, old.pieces().size())
            .allMatch(i -> isAdapted(old.pieces().get(i), field.pieces().get(i), known, now));
  }

  private static boolean looksGenerated(Field field) {
    return ID_NAME.matcher(field.name()).matches()
        || (ValueShapes.isGenerated(field.value())
            && !field.value().matches("-?\\d{0,8}(\\.\\d{1,4})?"));
  }

  /** The plain name, unless it would let other fields vary too. */
  private static String nameOf(Field field, MessageFields message) {
    String place = Field.withoutIndexes(field.place());
    boolean isOnly =
        message.all().stream()
            .filter(other -> other.name().equals(field.name()))
            .allMatch(other -> Field.withoutIndexes(other.place()).equals(place));
    if (isOnly && SIMPLE_NAME.matcher(field.name()).matches()) {
      return field.name();
    }
    return field.place().startsWith("$")
        ? field.place().replaceAll("\\[\\d+]", "[*]")
        : field.place().startsWith("/") ? place : field.place();
  }
}
