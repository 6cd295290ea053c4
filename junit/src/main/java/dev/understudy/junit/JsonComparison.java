package dev.understudy.junit;

import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.internal.concurrent.Futures;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the first place where two JSON texts mean different things. */
final class JsonComparison {
  private static final Object MISSING = new Object();

  private JsonComparison() {}

  /**
   * Completes the sentence "Expected ...", unless the part of {@code actual} at the pointer equals
   * {@code expected}.
   */
  static Optional<String> difference(String expected, String actual, String pointer) {
    if (!pointer.isEmpty() && !pointer.startsWith("/")) {
      throw new IllegalArgumentException(
          "A JSON Pointer starts with a slash, as in /items/0/name, unlike " + pointer);
    }
    Object wanted = parse(expected);
    Object found;
    try {
      found = parse(actual);
    } catch (BodyFormatException e) {
      return Optional.of("JSON but: " + Futures.describe(e));
    }
    for (String step : Arrays.stream(pointer.split("/", -1)).skip(1).toList()) {
      found = child(found, step.replace("~1", "/").replace("~0", "~"));
    }
    return compare(wanted, found, pointer);
  }

  private static @Nullable Object parse(String json) {
    return json.strip().equals("null") ? null : Body.text(json).json(Object.class);
  }

  private static @Nullable Object child(@Nullable Object parent, String name) {
    if (parent instanceof Map<?, ?> object && object.containsKey(name)) {
      return object.get(name);
    }
    return parent instanceof List<?> array
            && name.matches("0|[1-9][0-9]{0,8}")
            && Integer.parseInt(name) < array.size()
        ? array.get(Integer.parseInt(name))
        : MISSING;
  }

  private static Optional<String> compare(
      @Nullable Object wanted, @Nullable Object found, String pointer) {
    Stream<String> children;
    if (wanted instanceof Map<?, ?> one && found instanceof Map<?, ?> other) {
      children =
          Stream.concat(one.keySet().stream(), other.keySet().stream())
              .map(String::valueOf)
              .distinct();
    } else if (wanted instanceof List<?> one && found instanceof List<?> other) {
      children = IntStream.range(0, Math.max(one.size(), other.size())).mapToObj(Integer::toString);
    } else {
      boolean same =
          Objects.equals(wanted, found)
              || (wanted instanceof Number
                  && found instanceof Number
                  && new BigDecimal(wanted.toString()).compareTo(new BigDecimal(found.toString()))
                      == 0);
      return same
          ? Optional.empty()
          : Optional.of(
              show(wanted)
                  + (pointer.isEmpty() ? "" : " at " + pointer)
                  + " but there is "
                  + show(found));
    }
    return children
        .flatMap(
            name ->
                compare(
                    child(wanted, name),
                    child(found, name),
                    pointer + "/" + name.replace("~", "~0").replace("/", "~1"))
                    .stream())
        .findFirst();
  }

  private static String show(@Nullable Object value) {
    return MISSING.equals(value) ? "nothing" : Body.json(value).text();
  }
}
