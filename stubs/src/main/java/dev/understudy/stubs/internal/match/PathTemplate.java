package dev.understudy.stubs.internal.match;

import dev.understudy.http.Limits;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A path with {@code {variables}}, each within one segment, and {@code **} for any text. */
final class PathTemplate {
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{([^}]+)}|\\*\\*");
  private static final String VARIABLE = "{}";

  private final List<String> names = new ArrayList<>();

  /** The text before, between and after the placeholders. */
  private final List<String> literals = new ArrayList<>();

  private final @Nullable List<String> segments;
  private final BoundedRegex regex;

  PathTemplate(String template, Limits limits) {
    StringBuilder expression = new StringBuilder();
    Matcher placeholder = PLACEHOLDER.matcher(template);
    int wildcards = 0;
    int end = 0;
    while (placeholder.find()) {
      String literal = template.substring(end, placeholder.start());
      String name = placeholder.group(1);
      literals.add(literal);
      names.add(name == null ? Integer.toString(wildcards++) : name.replaceAll("[.;*]", ""));
      expression.append(Pattern.quote(literal)).append(name == null ? "(.*?)" : "([^/]+)");
      end = placeholder.end();
    }
    literals.add(template.substring(end));
    this.regex = new BoundedRegex(expression + Pattern.quote(template.substring(end)), 0, limits);
    List<String> split = List.of(String.join(VARIABLE, literals).split("/", -1));
    boolean wholeSegments =
        wildcards == 0
            && !template.contains(VARIABLE)
            && Collections.frequency(split, VARIABLE) == names.size();
    this.segments = wholeSegments ? split : null;
  }

  boolean matches(String path) {
    if (segments == null) {
      return regex.matches(path);
    }
    int at = 0;
    for (int i = 0; i < literals.size(); i++) {
      if (i > 0) {
        int slash = path.indexOf('/', at);
        int end = slash < 0 ? path.length() : slash;
        if (end == at) {
          return false;
        }
        at = end;
      }
      if (!path.startsWith(literals.get(i), at)) {
        return false;
      }
      at += literals.get(i).length();
    }
    return at == path.length();
  }

  /**
   * The still-encoded text for each variable, and for each wildcard under its number; none unless
   * the path matches.
   */
  Map<String, String> parameters(String path) {
    return regex.apply(
        path,
        matcher -> {
          Map<String, String> parameters = new LinkedHashMap<>();
          if (matcher.matches()) {
            for (int i = 0; i < names.size(); i++) {
              parameters.put(names.get(i), matcher.group(i + 1));
            }
          }
          return parameters;
        });
  }

  /** The segments with {@code {}} for each variable, if every variable is a whole segment. */
  @Nullable List<String> segments() {
    return segments;
  }

  String prefix() {
    return literals.get(0);
  }

  /** The template with an underscore for each placeholder, to compare with a path that missed. */
  String outline() {
    return String.join("_", literals);
  }
}
