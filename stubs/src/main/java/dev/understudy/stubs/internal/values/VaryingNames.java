package dev.understudy.stubs.internal.values;

import dev.understudy.http.internal.protocol.HttpSyntax;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The places that a user has said to vary, each by the name of a field, parameter or header, by a
 * JSONPath or XPath, or by a path template. Immutable.
 */
public final class VaryingNames {
  public static final VaryingNames NONE = new VaryingNames(List.of());

  private static final Pattern JSON_STEP =
      Pattern.compile("(\\.\\.|\\.)?(?:\\[(\\d+|\\*)]|\\[['\"](.*?)['\"]]|([^.\\[]+))");
  private static final Pattern XML_STEP =
      Pattern.compile("(//?)(@?)(?:[\\w.-]+:)?([^/\\[\\]()@:]+)(?:\\[(\\d+)])?");
  private static final String IN_ANY_PART = "(?:part\\b.*? )?";
  private static final String ANY_INDEX = "(?:\\[\\d+])?";

  private final List<String> names;
  private final List<Pattern> places = new ArrayList<>();
  private final List<String[]> templates = new ArrayList<>();

  private VaryingNames(List<String> names) {
    this.names = names;
    for (String name : names) {
      if (name.isBlank()) {
        throw new IllegalArgumentException("A value that varies needs a name, but one is empty");
      } else if (name.startsWith("/") && name.contains("{")) {
        templates.add(name.substring(1).split("/", -1));
      } else if (name.startsWith("$.") || name.startsWith("$[")) {
        places.add(jsonPath(name));
      } else if (name.startsWith("/")) {
        places.add(xpath(name));
      }
    }
  }

  /**
   * These names and some more.
   *
   * @throws IllegalArgumentException if one is empty, or a path that is not supported
   */
  public VaryingNames with(Collection<String> more) {
    return new VaryingNames(Stream.concat(names.stream(), more.stream()).distinct().toList());
  }

  public List<String> names() {
    return names;
  }

  public boolean isEmpty() {
    return names.isEmpty();
  }

  private static Pattern jsonPath(String path) {
    StringBuilder regex = new StringBuilder(IN_ANY_PART + "\\$" + ANY_INDEX + "?");
    Matcher step = JSON_STEP.matcher(path);
    for (int at = 1; at < path.length(); at = step.end()) {
      if (!step.region(at, path.length()).lookingAt()) {
        throw unsupported(path, "$.a.b, $..b, $.a[0].b or $.a[*].b");
      }
      String key = step.group(3) == null ? step.group(4) : step.group(3);
      regex.append("..".equals(step.group(1)) ? ".*" : "");
      if ("*".equals(step.group(2)) || "*".equals(step.group(4))) {
        regex.append("(?:\\[[^]]*]|\\.[^.\\[]+)");
      } else {
        regex.append(Pattern.quote(key == null ? "[" + step.group(2) + "]" : JsonFields.step(key)));
      }
    }
    return Pattern.compile(regex + "(?:[.\\[].*)?");
  }

  private static Pattern xpath(String written) {
    String path = written.replaceFirst("/text\\(\\)$", "");
    StringBuilder regex = new StringBuilder(IN_ANY_PART);
    Matcher step = XML_STEP.matcher(path);
    for (int at = 0; at < path.length(); at = step.end()) {
      if (!step.region(at, path.length()).lookingAt()) {
        throw unsupported(written, "/a/b, //b, /a/b[2] or //b/@id");
      }
      String index = step.group(4);
      regex
          .append(step.group(1).length() == 2 ? "(?:/.*)?/" : "/")
          .append(step.group(2))
          .append(step.group(3).equals("*") ? "[^/\\[]+" : Pattern.quote(step.group(3)))
          .append(index == null ? ANY_INDEX : index.equals("1") ? "" : "\\[" + index + "]");
    }
    return Pattern.compile(regex + "(?:/.*)?");
  }

  private static IllegalArgumentException unsupported(String path, String examples) {
    return new IllegalArgumentException(
        "Cannot tell which value varies from "
            + HttpSyntax.printable(path)
            + "; write a path without filters or functions, such as "
            + examples);
  }

  boolean includes(Field field, MessageFields message) {
    if (field.place().startsWith(Field.PATH)
        && templates.stream().anyMatch(template -> isVariable(template, field, message))) {
      return true;
    }
    boolean isHeader = field.place().startsWith(Field.HEADER);
    for (String name : names) {
      if (name.equals(field.place())
          || (isHeader ? name.equalsIgnoreCase(field.name()) : name.equals(field.name()))) {
        return true;
      }
    }
    return places.stream().anyMatch(place -> place.matcher(field.place()).matches());
  }

  private static boolean isVariable(String[] template, Field field, MessageFields message) {
    boolean variable = false;
    for (int i = 0; i < template.length; i++) {
      Field segment = message.get(Field.PATH + (i + 1));
      boolean open = template[i].contains("{");
      if (segment == null
          || !(open
              ? fitsAround(template[i], segment.value())
              : template[i].equals(segment.raw()) || template[i].equals(segment.value()))) {
        return false;
      }
      variable |= open && segment.place().equals(field.place());
    }
    return variable && message.get(Field.PATH + (template.length + 1)) == null;
  }

  /** Whether a segment has the text around the variable, as in <code>{id}.json</code>. */
  private static boolean fitsAround(String template, String segment) {
    return segment.startsWith(template.substring(0, template.indexOf('{')))
        && segment.endsWith(template.substring(template.lastIndexOf('}') + 1));
  }
}
