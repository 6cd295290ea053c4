package dev.understudy.contracts.internal.openapi;

import dev.understudy.contracts.internal.schema.SchemaNode;
import dev.understudy.http.internal.protocol.MediaType;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A body of one media type.
 *
 * @param type the media type as written, which may be a range such as {@code image/*}
 * @param examples values by example name; a single, unnamed one has the empty name
 * @param fields how the fields of a form are spelled, where the document says
 */
record ContentSpec(
    String type,
    MediaType parsed,
    SchemaNode schema,
    Map<String, Object> examples,
    Map<String, Serialization> fields) {
  ContentSpec(
      String type,
      SchemaNode schema,
      Map<String, Object> examples,
      Map<String, Serialization> fields) {
    this(type, MediaType.parse(type), schema, examples, fields);
  }

  /** The most specific of these that covers a body's type. */
  static Optional<ContentSpec> covering(List<ContentSpec> contents, MediaType type) {
    return contents.stream()
        .filter(content -> covers(content.parsed.essence(), type.essence()))
        .min(Comparator.comparingLong(content -> wildcards(content.parsed.essence())));
  }

  /** Whether a range, which may also be as in {@code application/*+json}, includes a type. */
  static boolean covers(String range, String essence) {
    int star = range.indexOf('*');
    return star < 0
        ? range.equals(essence)
        : star == 0
            || (essence.startsWith(range.substring(0, star))
                && essence.endsWith(range.substring(star + 1)));
  }

  static long wildcards(String range) {
    return range.chars().filter(c -> c == '*').count();
  }
}
