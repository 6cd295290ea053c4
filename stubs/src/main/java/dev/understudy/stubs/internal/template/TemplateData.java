package dev.understudy.stubs.internal.template;

import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.json.JsonNumber;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Converts between JSON trees and the data that templates work with. */
final class TemplateData {
  private TemplateData() {}

  /** A copy with Java's own numbers, which Handlebars' helpers can compare. */
  static @Nullable Object fromJson(@Nullable Object tree) {
    return Json.mapScalars(tree, value -> value instanceof JsonNumber n ? n.exact() : value);
  }

  /**
   * A tree to write. As in WireMock, it lacks null members, and a header or parameter with one
   * value is that value.
   */
  static @Nullable Object toJson(@Nullable Object data) {
    if (data instanceof MultiValue<?> values && values.size() == 1) {
      return toJson(values.get(0));
    } else if (data instanceof Map<?, ?> map) {
      Map<Object, @Nullable Object> copy = new LinkedHashMap<>();
      map.forEach(
          (key, value) -> {
            if (value != null) {
              copy.put(key, toJson(value));
            }
          });
      return copy;
    } else if (data instanceof Collection<?> items) {
      List<@Nullable Object> copy = new ArrayList<>(items.size());
      items.forEach(item -> copy.add(toJson(item)));
      return copy;
    }
    return data;
  }

  /** Estimates the length of the data as text. It stops counting soon after {@code most}. */
  static long length(@Nullable Object data, long most) {
    if (data instanceof CharSequence text) {
      return text.length();
    }
    long length = 1;
    if (data instanceof Collection<?> items) {
      for (Iterator<?> each = items.iterator(); each.hasNext() && length <= most; ) {
        length += 1 + length(each.next(), most - length);
      }
    } else if (data instanceof Map<?, ?> map && !(data instanceof RequestModel)) {
      length += length(map.keySet(), most) + length(map.values(), most);
    }
    return length;
  }
}
