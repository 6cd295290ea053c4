package dev.understudy.stubs.internal.values;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * A new value, and the recorded one whose place it takes.
 *
 * @param first the value in the stub itself, which is not {@code old} if several calls share the
 *     stub
 * @param field where the request has it
 */
record Replacement(String old, String first, String value, Field field, ValueKind kind) {
  /**
   * Services give a UUID back in lower case however it was sent, so that spelling is replaced too.
   * It comes first, so that the sent one wins where the new values are equal.
   */
  static List<Replacement> withLowerCase(List<Replacement> sent) {
    List<Replacement> all = new ArrayList<>(sent.size());
    for (Replacement one : sent) {
      if (!one.old.equals(lower(one.old)) && ValueShapes.isUuid(one.old)) {
        all.add(
            new Replacement(
                lower(one.old), lower(one.first), lower(one.value), one.field, one.kind));
      }
      all.add(one);
    }
    return all;
  }

  private static String lower(String text) {
    return text.toLowerCase(Locale.ROOT);
  }

  boolean isShort() {
    return old.length() < ValueShapes.DISTINCTIVE
        || (kind == ValueKind.RPC_ID && !ValueShapes.isRandom(old));
  }

  /** Whether this field of an answer is where the answer repeats the value. */
  boolean owns(Field other) {
    if (kind == ValueKind.RPC_ID && field.name().equals("id")) {
      return Field.withoutIndexes(other.place()).equals("$.id");
    }
    return field.name().isEmpty()
        ? other.name().equals("id")
        : other.name().equalsIgnoreCase(field.name());
  }

  /**
   * A JSON value keeps the type that the caller gave it, where the old one had the caller's too.
   */
  String spelledFor(Field other) {
    return kind == ValueKind.RPC_ID && other.spelling().isJsonValue() && field.value().equals(value)
        ? field.raw()
        : other.spelling().encode(value);
  }
}
