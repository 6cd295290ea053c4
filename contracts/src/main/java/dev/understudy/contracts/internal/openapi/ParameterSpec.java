package dev.understudy.contracts.internal.openapi;

import dev.understudy.contracts.internal.schema.SchemaNode;
import java.util.Map;

/**
 * A parameter or a response header.
 *
 * @param in {@code path}, {@code query}, {@code header} or {@code cookie}
 * @param examples values by example name; a single, unnamed one has the empty name
 */
record ParameterSpec(
    String name,
    String in,
    boolean required,
    boolean allowsEmpty,
    Serialization serialization,
    SchemaNode schema,
    Map<String, Object> examples) {
  String place() {
    return in + " " + name;
  }
}
