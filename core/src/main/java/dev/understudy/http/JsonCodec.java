package dev.understudy.http;

import java.lang.reflect.Type;
import org.jspecify.annotations.Nullable;

/** Turns objects into JSON and back. The default is Jackson, ignoring unknown properties. */
public interface JsonCodec {
  /** Writes a value as JSON in UTF-8. */
  byte[] write(@Nullable Object value);

  /**
   * Reads JSON as an instance of {@code type}.
   *
   * @throws BodyFormatException if the text is not JSON or does not fit the type
   */
  @Nullable Object read(String json, Type type);
}
