package dev.understudy.contracts.internal.openapi;

import dev.understudy.contracts.internal.schema.SampleTemplate;
import dev.understudy.contracts.internal.schema.Trees;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Finds the message field in a document's own error body. */
final class ErrorMessages {
  /** The members that can hold a message, the best first. */
  private static final List<String> KEYS =
      List.of(
          "detail",
          "message",
          "msg",
          "errormessage",
          "errordescription",
          "description",
          "error",
          "title");

  private ErrorMessages() {}

  /**
   * Changes the outermost such field that can take the text, and returns whether there is one.
   *
   * @param isValid whether the body is valid as it now stands
   */
  static boolean put(String text, @Nullable Object body, BooleanSupplier isValid) {
    List<Map<String, Object>> level = objects(body);
    while (!level.isEmpty()) {
      List<Map.Entry<String, Object>> members =
          level.stream().flatMap(object -> object.entrySet().stream()).toList();
      for (Map.Entry<String, Object> member : candidates(members)) {
        Object old = member.setValue(text);
        if (isValid.getAsBoolean()) {
          return true;
        }
        member.setValue(old);
      }
      level = members.stream().flatMap(member -> objects(member.getValue()).stream()).toList();
    }
    return false;
  }

  private static List<Map.Entry<String, Object>> candidates(
      List<Map.Entry<String, Object>> members) {
    return members.stream()
        .filter(member -> rank(member) >= 0 && objects(member.getValue()).isEmpty())
        .sorted(Comparator.comparingInt(ErrorMessages::rank))
        .toList();
  }

  private static int rank(Map.Entry<String, Object> member) {
    return KEYS.indexOf(SampleTemplate.key(member.getKey()));
  }

  /** The value, or a list's first item, if that is an object with members. */
  private static List<Map<String, Object>> objects(@Nullable Object value) {
    Map<String, Object> object =
        Trees.map(value instanceof List<?> list && !list.isEmpty() ? list.get(0) : value);
    return object.isEmpty() ? List.of() : List.of(object);
  }
}
