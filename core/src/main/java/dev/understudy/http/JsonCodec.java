package dev.understudy.http;

import java.lang.reflect.Type;
import org.jspecify.annotations.Nullable;

/**
 * Turns objects into JSON and back. The default is the project's own Jackson, 2 or 3, with the
 * modules on its class path. It ignores unknown fields, and leaves missing ones null or zero.
 */
public interface JsonCodec {
  /**
   * The default codec, except that reading fails, naming the field, if one is missing or null. A
   * field is exempt if it is an {@code Optional} or Scala {@code Option}, has a run-time annotation
   * named {@code Nullable}, or is nullable or has a default value in Kotlin or Scala. Unknown
   * fields are still ignored. Each object is buffered once more while it is read.
   */
  static JsonCodec strict() {
    return DefaultJsonCodec.STRICT;
  }

  /** Writes a value as JSON in UTF-8. */
  byte[] write(@Nullable Object value);

  /**
   * Reads JSON as an instance of {@code type}.
   *
   * @throws BodyFormatException if the text is not JSON or does not fit the type
   */
  @Nullable Object read(String json, Type type);
}
