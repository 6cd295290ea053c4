package dev.understudy.http;

import dev.understudy.http.internal.json.BindingException;
import dev.understudy.http.internal.json.JsonBindings;
import java.lang.reflect.Type;
import org.jspecify.annotations.Nullable;

/** The codec on the project's Jackson, which loads on the first use of JSON. */
final class DefaultJsonCodec implements JsonCodec {
  static final DefaultJsonCodec LENIENT = new DefaultJsonCodec(false);
  static final DefaultJsonCodec STRICT = new DefaultJsonCodec(true);

  private final boolean strict;

  private DefaultJsonCodec(boolean strict) {
    this.strict = strict;
  }

  @Override
  public byte[] write(@Nullable Object value) {
    try {
      return JsonBindings.call(jackson -> jackson.write(value));
    } catch (BindingException e) {
      throw new IllegalArgumentException(
          "The value cannot be written as JSON: " + e.getMessage(), e.getCause());
    }
  }

  @Override
  public @Nullable Object read(String json, Type type) {
    return read(json, type, Limits.defaults());
  }

  @Nullable Object read(String json, Type type, Limits limits) {
    checkNesting(json, limits);
    try {
      return JsonBindings.<@Nullable Object>call(jackson -> jackson.read(json, type, strict));
    } catch (BindingException e) {
      throw new BodyFormatException(
          "The body cannot be read as " + type.getTypeName() + e.location() + ": " + e.getMessage(),
          e.getCause());
    }
  }

  /** Checked here, because Jackson before 2.15 has no such limit. */
  private static void checkNesting(String json, Limits limits) {
    long room = limits.get(Limit.NESTING);
    boolean quoted = false;
    int next = 0;
    while (next < json.length()) {
      char c = json.charAt(next++);
      if (c == '"') {
        quoted = !quoted;
      } else if (quoted) {
        next += c == '\\' ? 1 : 0;
      } else if (c == ']' || c == '}') {
        room++;
      } else if ((c == '[' || c == '{') && --room < 0) {
        throw new LimitExceededException(Limit.NESTING, limits, "The JSON");
      }
    }
  }
}
