package dev.understudy.contracts.internal.openapi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.internal.text.PercentEncoding;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A path template such as {@code /pets/{id}.json}, and the base paths that it may stand below. */
final class OperationPath {
  private static final Pattern VARIABLE = Pattern.compile("\\{([^{}/]*)}");

  /** One segment, with a literal before, between and after its variables. */
  record Segment(List<String> literals, List<String> variables) {
    static Segment of(String text) {
      return new Segment(
          List.of(VARIABLE.split(text, -1)).stream().map(OperationPath::decode).toList(),
          VARIABLE.matcher(text).results().map(variable -> variable.group(1)).toList());
    }

    /** Whether the text fits. If so, the variables' values have been put in the map. */
    boolean read(String text, Map<String, String> values) {
      String last = literals.get(variables.size());
      int at = literals.get(0).length();
      if (variables.isEmpty() || !text.startsWith(literals.get(0)) || !text.endsWith(last)) {
        return variables.isEmpty() && text.equals(last);
      }
      for (int i = 0; i < variables.size(); i++) {
        String next = literals.get(i + 1);
        int end =
            i == variables.size() - 1 ? text.length() - last.length() : text.indexOf(next, at + 1);
        if (end <= at) {
          return false;
        }
        values.put(variables.get(i), text.substring(at, end));
        at = end + next.length();
      }
      return true;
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

  /** The variables' values in a path that fits. Segments count from the end, whatever the base. */
  Map<String, String> values(String requestPath) {
    Map<String, String> values = new LinkedHashMap<>();
    if (path.indexOf('{') >= 0) {
      List<String> given = split(requestPath);
      int offset = given.size() - segments.size();
      for (int i = 0; offset >= 0 && i < segments.size(); i++) {
        segments.get(i).read(given.get(offset + i), values);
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
