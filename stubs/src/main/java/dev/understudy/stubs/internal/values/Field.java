package dev.understudy.stubs.internal.values;

import java.util.List;
import java.util.Locale;

/**
 * A value in a message.
 *
 * @param place unique in its message, such as {@code query since}, {@code $.items[0].id} or {@code
 *     /Envelope/Body/Ping/sent}. Recordings store it.
 * @param name the name of the parameter, header, member or element; empty if it has none
 * @param raw the value as it is spelled
 * @param start where {@code raw} starts in the scanned text
 * @param pieces the IDs and times inside a longer value, whose places end in {@code ~1}, {@code ~2}
 */
record Field(
    String place,
    String name,
    String value,
    String raw,
    Spelling spelling,
    int start,
    List<Field> pieces) {
  static final String PATH = "path ";
  static final String QUERY = "query ";
  static final String HEADER = "header ";
  static final String FORM = "form ";

  int end() {
    return start + raw.length();
  }

  /** Whether it is in the path or the query. */
  static boolean isInUrl(String place) {
    return place.startsWith(PATH) || place.startsWith(QUERY);
  }

  /** The place without array indexes and the numbers of repeats. */
  static String withoutIndexes(String place) {
    return place.indexOf('[') < 0 ? place : place.replaceAll("\\[\\d+]", "");
  }

  /** What a report calls it. */
  String label() {
    return name.isEmpty() ? place : name;
  }

  /** What a short value in it is known by, since the value alone could stand anywhere. */
  String scope() {
    return label().toLowerCase(Locale.ROOT);
  }

  /** The value without its pieces. */
  String frame() {
    if (pieces.isEmpty()) {
      return value;
    }
    StringBuilder frame = new StringBuilder();
    int at = 0;
    for (Field piece : pieces) {
      frame.append(raw, at, piece.start - start);
      at = piece.end() - start;
    }
    return spelling.decode(frame.append(raw, at, raw.length()).toString());
  }
}
