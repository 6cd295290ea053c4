package dev.understudy.contracts.internal.schema;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Lenient access to JSON trees: a value of the wrong type reads as an empty one. */
public final class Trees {
  private Trees() {}

  @SuppressWarnings("unchecked") // The readers make only text keys.
  public static Map<String, Object> map(@Nullable Object tree) {
    return tree instanceof Map<?, ?> map ? (Map<String, Object>) map : Map.of();
  }

  @SuppressWarnings("unchecked") // Every item is an Object.
  public static List<Object> list(@Nullable Object tree) {
    return tree instanceof List<?> list ? (List<Object>) list : List.of();
  }

  public static String text(@Nullable Object tree) {
    return tree == null || tree instanceof Map || tree instanceof List ? "" : tree.toString();
  }

  /** The items of a list as text; a single text counts as a list of one. */
  public static List<String> texts(@Nullable Object tree) {
    return tree instanceof String one
        ? List.of(one)
        : list(tree).stream().map(Trees::text).toList();
  }

  public static boolean isTrue(@Nullable Object tree) {
    return tree instanceof Boolean flag && flag;
  }
}
