package dev.understudy.stubs.internal.model;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Headers;
import dev.understudy.http.internal.text.TextDecoding;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The shapes that headers take in JSON. */
public final class HeaderJson {
  private HeaderJson() {}

  /** The values of each header, under its first spelling: the shape that definitions give them. */
  public static Map<String, List<String>> byName(Headers headers) {
    Map<String, String> spellings = new HashMap<>();
    Map<String, List<String>> values = new LinkedHashMap<>();
    headers.forEach(
        (name, value) ->
            values
                .computeIfAbsent(
                    spellings.computeIfAbsent(name.toLowerCase(Locale.ROOT), lower -> name),
                    first -> new ArrayList<>())
                .add(value));
    return values;
  }

  /** As {@link #byName}, but a single value stands without a list. */
  public static Map<String, Object> grouped(Headers headers) {
    return oneOrMany(byName(headers));
  }

  public static Map<String, Object> oneOrMany(Map<String, List<String>> all) {
    Map<String, Object> json = new LinkedHashMap<>();
    all.forEach((name, values) -> json.put(name, values.size() == 1 ? values.get(0) : values));
    return json;
  }

  /** A header's value is bytes, which outside ASCII are mostly UTF-8. */
  public static String readable(String value) {
    return value.chars().allMatch(c -> c <= 0xFF)
        ? TextDecoding.strict(value.getBytes(ISO_8859_1), UTF_8).orElse(value)
        : value;
  }
}
