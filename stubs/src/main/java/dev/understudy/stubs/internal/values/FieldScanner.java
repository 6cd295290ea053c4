package dev.understudy.stubs.internal.values;

import dev.understudy.http.internal.protocol.MediaType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Lists the fields of one text, in one pass. It keeps their positions, so that a value can be
 * replaced and all else left as it is, and it takes what it can from text that is cut or malformed.
 */
final class FieldScanner {
  static final int MOST_FIELDS = 50_000;
  private static final int LONGEST_PLACE = 1000;
  private static final int MOST_PLACE_CHARS = 8 << 20;
  private static final int SHORTEST_PIECE = 10;
  private static final int LONGEST_WITH_PIECES = 4096;
  private static final Pattern PIECE =
      Pattern.compile(
          "(?:"
              + ValueShapes.UUID
              + "|\\d{4}-\\d\\d-\\d\\d(?:T|%20|[ +])\\d\\d(?:(?::|%3[Aa])\\d\\d){1,2}(?:\\.\\d{1,9})?"
              + "(?:Z|(?:[-+]|%2[Bb])\\d\\d(?::|%3[Aa])?\\d\\d)?"
              + "|\\d{8}T\\d{6}Z?|\\p{XDigit}{16,64}|\\d{10}(?:\\.\\d{1,9}|\\d{3,4})?)(?!\\p{Alnum})");
  private static final Pattern WORD =
      Pattern.compile("\\d{4}-\\d\\d-\\d\\d \\d\\d:[^\\s,;=|\"]++|[^\\s,;=|\"]++");
  private static final Pattern PART_NAME =
      Pattern.compile("(?i)[; ](file)?name=\"?([^\";\\r\\n]*)");

  final String text;
  private final boolean withPieces;
  private final List<Field> fields = new ArrayList<>();
  private final Map<String, Integer> repeats = new HashMap<>();

  private long elementOrder;
  private int placeChars;

  FieldScanner(String text, boolean withPieces) {
    this.text = text;
    this.withPieces = withPieces;
  }

  List<Field> fields() {
    return fields;
  }

  /** A hash of the names of the XML elements in their order; 0 if there are none. */
  long elementOrder() {
    return elementOrder;
  }

  void sawElement(String name) {
    elementOrder = elementOrder * 1_000_003 + name.hashCode();
  }

  boolean hasRoomFor(String place) {
    return fields.size() < MOST_FIELDS
        && place.length() < LONGEST_PLACE
        && placeChars < MOST_PLACE_CHARS;
  }

  /** The place, with a number if it has been given out before. */
  String unique(String place) {
    placeChars += place.length();
    int count = repeats.merge(place, 1, Integer::sum);
    return count == 1 ? place : place + "[" + count + "]";
  }

  void add(String place, String name, Spelling spelling, int start, int end) {
    if (!hasRoomFor(place)) {
      return;
    }
    placeChars += place.length();
    String raw = text.substring(start, end);
    String value = spelling.decode(raw);
    if (spelling == Spelling.QUERY && raw.indexOf('+') > 0 && ValueShapes.hasBareOffset(value)) {
      value = Spelling.PATH.decode(raw);
    }
    List<Field> pieces = List.of();
    if (withPieces
        && value.length() > SHORTEST_PIECE
        && raw.length() <= LONGEST_WITH_PIECES
        && spelling != Spelling.JSON_LITERAL) {
      pieces = pieces(place, name, spelling.inside(), raw, start);
    }
    boolean whole =
        pieces.size() == 1
            && pieces.get(0).raw().length() >= raw.length() - 2
            && spelling.inside().decode(pieces.get(0).raw()).equals(spelling.decode(raw));
    fields.add(new Field(place, name, value, raw, spelling, start, whole ? List.of() : pieces));
  }

  private List<Field> pieces(String place, String name, Spelling spelling, String raw, int start) {
    List<Field> pieces = new ArrayList<>(0);
    Matcher found = hasDigit(raw) ? PIECE.matcher(raw) : null;
    int escapeEnd = 0;
    for (int at = 0; found != null && at + SHORTEST_PIECE <= raw.length(); at++) {
      if (spelling == Spelling.JSON_TEXT && at >= escapeEnd && raw.charAt(at) == '\\') {
        escapeEnd = at + (raw.charAt(at + 1) == 'u' ? 6 : 2);
      }
      if (at < escapeEnd
          || !(at == escapeEnd || startsWord(raw, at))
          || !HexFormat.isHexDigit(raw.charAt(at))
          || !hasRoomFor(place)
          || !found.region(at, raw.length()).lookingAt()) {
        continue;
      }
      at = found.end() - 1;
      String piece = found.group();
      Spelling own = piece.indexOf('%') >= 0 ? Spelling.QUERY : spelling;
      placeChars += place.length();
      pieces.add(
          new Field(
              place + "~" + (pieces.size() + 1),
              name,
              own.decode(piece),
              piece,
              own,
              start + found.start(),
              List.of()));
    }
    return pieces;
  }

  private static boolean hasDigit(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= '0' && text.charAt(i) <= '9') {
        return true;
      }
    }
    return false;
  }

  /** A percent-escape is not part of a word. */
  private static boolean startsWord(String raw, int at) {
    char last = raw.charAt(at - 1);
    if (last >= 128 || !Character.isLetterOrDigit(last)) {
      return last != '%';
    }
    return at >= 3
        && raw.charAt(at - 3) == '%'
        && HexFormat.isHexDigit(raw.charAt(at - 2))
        && HexFormat.isHexDigit(last);
  }

  /** The path's segments and the query's parameters. */
  void target() {
    int mark = indexOf('?', 0, text.length());
    for (int start = 1, number = 1, end; start <= mark; start = end + 1) {
      end = indexOf('/', start, mark);
      add(Field.PATH + number++, "", Spelling.PATH, start, end);
    }
    pairs(Field.QUERY, mark + 1, text.length());
  }

  void body(MediaType type) {
    if (type.isMultipart()) {
      type.parameter("boundary").ifPresent(this::multipart);
    } else if (type.isForm() && !text.matches("(?s)\\s*+[{\\[<].*")) {
      // curl labels any data as a form.
      pairs(Field.FORM, 0, text.length());
    } else {
      content("", "", 0, text.length());
    }
  }

  /** URL-encoded pairs. Anything without a name, as in {@code ?1766311884000}, is a value. */
  private void pairs(String prefix, int from, int to) {
    for (int start = from, end; start < to; start = end + 1) {
      end = indexOf('&', start, to);
      int equals = indexOf('=', start, end);
      String name = equals == end ? "" : Spelling.QUERY.decode(text.substring(start, equals));
      if (hasRoomFor(name)) {
        add(unique(prefix + name), name, Spelling.QUERY, equals == end ? start : equals + 1, end);
      }
    }
  }

  /** JSON, XML or lines of text, whichever it looks like. Binary data has no fields. */
  void content(String prefix, String name, int from, int to) {
    int start = from;
    while (start < to && (text.charAt(start) <= ' ' || text.charAt(start) == '\uFEFF')) {
      start++;
    }
    if (start == to || isBinary(from, to)) {
      return;
    }
    char first = text.charAt(start);
    if (first == '<') {
      new XmlFields(this, prefix, to).scan(start);
    } else if (first == '{' || (first == '[' && looksLikeArray(start, to))) {
      new JsonFields(this, prefix, to).scan(start);
    } else if (!name.isEmpty() && indexOf('\n', from, to) == to) {
      add(prefix.strip(), name, Spelling.PLAIN, from, to);
    } else {
      lines(prefix, from, to);
    }
  }

  /** A log line may also start with a bracket. */
  private boolean looksLikeArray(int start, int to) {
    int last = to - 1;
    while (text.charAt(last) <= ' ') {
      last--;
    }
    String head = text.substring(start + 1, Math.min(to, start + 200)).stripLeading();
    return text.charAt(last) == ']' || head.startsWith("{") || head.startsWith("\"");
  }

  /** A STOMP frame is text, although it ends in a zero byte. */
  private boolean isBinary(int from, int to) {
    int end = to;
    while (end > from && (text.charAt(end - 1) == '\n' || text.charAt(end - 1) == '\r')) {
      end--;
    }
    end -= end > from && text.charAt(end - 1) == 0 ? 1 : 0;
    for (int i = from; i < Math.min(end, from + 1024); i++) {
      if (text.charAt(i) < '\t') {
        return true;
      }
    }
    return false;
  }

  /**
   * Each word is a field, named by the word before it in {@code key=word} and {@code key: word}.
   */
  private void lines(String prefix, int from, int to) {
    Matcher word = WORD.matcher(text);
    for (int start = from, line = 1, end; start < to && hasRoomFor(""); start = end + 1, line++) {
      end = indexOf('\n', start, to);
      if (text.startsWith("data:", start)) {
        String data = text.substring(start + 5, Math.min(end, start + 8)).stripLeading();
        if (data.startsWith("{") || data.startsWith("[")) {
          new JsonFields(this, prefix, end).scan(start + 5);
          continue;
        }
      }
      String name = "";
      word.region(start, end);
      for (int number = 1; word.find(); number++) {
        add(
            prefix + "line " + line + " word " + number,
            name,
            Spelling.PLAIN,
            word.start(),
            word.end());
        String found = word.group();
        name =
            found.endsWith(":")
                ? found.substring(0, found.length() - 1)
                : text.startsWith("=", word.end()) ? found : "";
      }
    }
  }

  private void multipart(String boundary) {
    String delimiter = "--" + boundary;
    int at = text.indexOf(delimiter);
    while (at >= 0 && !text.startsWith("--", at + delimiter.length()) && hasRoomFor("")) {
      int blank = text.indexOf("\r\n\r\n", at);
      if (blank < 0) {
        return;
      }
      int next = text.indexOf("\r\n" + delimiter, blank + 2);
      part(at, blank, next < 0 ? text.length() : Math.max(next, blank + 4));
      at = next < 0 ? -1 : next + 2;
    }
  }

  private void part(int start, int blank, int end) {
    String name = "";
    MatchResult file = null;
    for (Matcher found = PART_NAME.matcher(text).region(start, blank); found.find(); ) {
      if (found.group(1) != null) {
        file = found.toMatchResult();
      } else if (name.isEmpty()) {
        name = found.group(2);
      }
    }
    String place = unique(("part " + name).strip());
    if (file != null) {
      add(place + " filename", "filename", Spelling.PLAIN, file.start(2), file.end(2));
    }
    content(place + " ", name, blank + 4, end);
  }

  /** The first such character in the range, or else the range's end. */
  int indexOf(char wanted, int from, int to) {
    int at = from;
    while (at < to && text.charAt(at) != wanted) {
      at++;
    }
    return at;
  }
}
