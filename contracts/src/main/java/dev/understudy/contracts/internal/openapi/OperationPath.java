package dev.understudy.contracts.internal.openapi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.internal.text.PercentEncoding;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A path template such as {@code /pets/{id}.json}, and the base paths that it may stand below. */
final class OperationPath {
  private static final Pattern VARIABLE = Pattern.compile("\\{([^{}/]*)}");
  private static final int MOST_READINGS = 32;

  /** One segment, with a literal before, between and after its variables. */
  record Segment(List<String> literals, List<String> variables) {
    static Segment of(String text) {
      return new Segment(
          List.of(VARIABLE.split(text, -1)).stream().map(OperationPath::decode).toList(),
          VARIABLE.matcher(text).results().map(variable -> variable.group(1)).toList());
    }

    /**
     * The values of its variables, of which it must have one, in the first few ways that the text
     * fits: {@code a.b.json} fits {@code {name}.{type}} in two.
     */
    List<Map<String, String>> readings(String text, int most) {
      List<Map<String, String>> found = new ArrayList<>();
      if (text.startsWith(literals.get(0)) && text.endsWith(literals.get(variables.size()))) {
        read(text, literals.get(0).length(), new ArrayList<>(), found, most);
      }
      return found;
    }

    private void read(
        String text, int at, List<String> values, List<Map<String, String>> found, int most) {
      int index = values.size();
      if (index == variables.size()) {
        Map<String, String> reading = new LinkedHashMap<>();
        for (int i = 0; i < index; i++) {
          reading.put(variables.get(i), values.get(i));
        }
        found.add(reading);
        return;
      }
      String next = literals.get(index + 1);
      boolean last = index == variables.size() - 1;
      int end = last ? text.length() - next.length() : text.indexOf(next, at + 1);
      while (end > at && found.size() < most) {
        int before = found.size();
        values.add(text.substring(at, end));
        read(text, end + next.length(), values, found, most);
        values.remove(index);
        // If the rest does not fit after this end, it fits after no later one.
        end = last || found.size() == before ? -1 : text.indexOf(next, end + 1);
      }
    }
  }

  private final String template;
  private final String path;
  private final List<String> bases;
  private final List<Segment> segments = new ArrayList<>();

  /** Each base starts with a slash, and does not end with one. */
  OperationPath(String template, List<String> bases) {
    this.template = template;
    this.bases = bases;
    // Some documents append a query or fragment, to list one path twice.
    path = template.replaceFirst("[?#].*", "");
    for (String segment : path.substring(1).split("/", -1)) {
      segments.add(Segment.of(segment));
    }
  }

  /** The decoded segments of a request's path. */
  static List<String> split(String path) {
    List<String> segments = new ArrayList<>();
    for (String segment : path.substring(Math.min(1, path.length())).split("/", -1)) {
      segments.add(decode(segment));
    }
    return segments;
  }

  private static String decode(String text) {
    return text.indexOf('%') < 0 ? text : PercentEncoding.decode(text, UTF_8);
  }

  /** As the document writes it. */
  String template() {
    return template;
  }

  String path() {
    return path;
  }

  /** A path that fits, with a 1 for each variable. */
  String example() {
    return VARIABLE.matcher(path).replaceAll("1");
  }

  List<String> bases() {
    return bases;
  }

  List<Segment> segments() {
    return segments;
  }

  List<String> variables() {
    return segments.stream().flatMap(segment -> segment.variables.stream()).toList();
  }

  /** The variable that makes up the last segment, which identifies the resource. */
  @Nullable String identifier() {
    List<String> last = segments.get(segments.size() - 1).variables;
    return last.isEmpty() ? null : last.get(0);
  }

  /**
   * The variables' values in a path that fits. Segments count from the end, whatever the base.
   *
   * @param isValid chooses where a segment can be read in several ways
   */
  Map<String, String> values(List<String> given, Predicate<Map<String, String>> isValid) {
    Map<String, String> values = new LinkedHashMap<>();
    int offset = given.size() - segments.size();
    for (int i = 0; offset >= 0 && i < segments.size(); i++) {
      Segment segment = segments.get(i);
      List<Map<String, String>> readings =
          segment.variables.isEmpty()
              ? List.of()
              : segment.readings(given.get(offset + i), MOST_READINGS);
      if (readings.size() == 1) {
        values.putAll(readings.get(0));
      } else if (!readings.isEmpty()) {
        values.putAll(readings.stream().filter(isValid).findFirst().orElse(readings.get(0)));
      }
    }
    return values;
  }

  /** A regular expression for the path, with or without a base. */
  String regex() {
    StringBuilder regex = new StringBuilder();
    if (!bases.isEmpty()) {
      regex.append('(').append(String.join("|", bases.stream().map(OperationPath::quote).toList()));
      regex.append(")?");
    }
    int at = 0;
    for (Matcher variable = VARIABLE.matcher(path); variable.find(); at = variable.end()) {
      regex.append(quote(path.substring(at, variable.start()))).append("[^/]+");
    }
    return regex.append(quote(path.substring(at))).toString();
  }

  private static String quote(String literal) {
    return PercentEncoding.escapePath(literal).replaceAll("[\\\\.^$|?*+()\\[\\]{}]", "\\\\$0");
  }
}
