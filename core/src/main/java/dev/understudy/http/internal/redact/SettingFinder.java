package dev.understudy.http.internal.redact;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds secret settings in key-value text: YAML, TOML, INI, properties, environment files and
 * connection strings. The less the media type says, the more a value must look like a secret, so
 * that prose and source code stay as they are.
 */
final class SettingFinder implements WindowScrubber.Finder {
  enum Syntax {
    /** Any scalar is a value. */
    YAML,
    /**
     * Below a secret name in YAML, where a value under any name that looks like a secret is one.
     */
    YAML_IN_SECRET,
    /** A value is one word or is quoted, and ends its line. */
    LINES,
    /** Inside the strings of JSON or XML: a value is one word with a letter and a digit. */
    EMBEDDED,
    /** In a page and its scripts: a value is such a word in quotes. */
    PAGE
  }

  private static final int LONGEST_NAME = 100;

  /** With escapes, as in YAML and TOML, or else without, as in an INI file. */
  private static final String QUOTED =
      "\"((?:[^\"\\\\\\r\\n]|\\\\.)++)\"|\"([^\"\\r\\n]++)\"|'((?:[^'\\r\\n]|'')++)'";

  private static final String TRIPLE_QUOTED =
      "(?s:\"\"\"\\s*+((?:(?!\\s{0,9}+\"\"\").)++)\\s*+\"\"\"|'''\\s*+((?:(?!\\s{0,9}+''').)++)\\s*+''')";
  private static final String LINE_END = "(?=[ \\t]*+(?:[\\r\\n]|\\z)|[ \\t]++#)";

  private static final Pattern LINE_START =
      Pattern.compile(
          "(?:\\A|[\\r\\n]|\\xEF\\xBB\\xBF|\\uFEFF)[ \\t]*+(?:- ++|export ++)?[\"']?\\z");
  private static final String YAML_SCALAR =
      "(?:[&!]\\S++ ++)?(?:" + QUOTED + "|([^\\s\"'#&*|>\\[{][^\\r\\n]*?)" + LINE_END + ")";
  private static final Pattern YAML_VALUE = Pattern.compile("[ \\t]++" + YAML_SCALAR);

  /** A line that is a scalar or a list's item, and has no name. */
  private static final Pattern YAML_ITEM =
      Pattern.compile("(?m)^(?![^\\r\\n]*:(?:\\s|\\z))[ \\t]*+(?:- ++)?+" + YAML_SCALAR);

  /** The end of a line whose value is on the next ones. Its group marks a block scalar. */
  private static final Pattern YAML_BELOW =
      Pattern.compile("(?:[ \\t]++([|>])[-+\\d]*+)?[ \\t]*+\\r?\\n");

  private static final Pattern YAML_LABEL =
      Pattern.compile("\\b(?:name|key): ++[\"']?([\\w.-]++)[\"']?\\s++\\z");
  private static final Pattern LINE_VALUE =
      Pattern.compile(
          "[ \\t]*+(?:"
              + TRIPLE_QUOTED
              + "|"
              + QUOTED
              + "|([^\\s\"'(\\[{<=]++=*+)(?<![,;])[\"']?)"
              + LINE_END);
  private static final String LETTER_AND_DIGIT =
      "(?=[^\\s\"'\\\\<;,&]{0,64}?\\d)(?=[^\\s\"'\\\\<;,&]{0,64}?[A-Za-z])";

  /** One word: bare, in quotes that may be escaped, or in ODBC's braces. */
  private static final Pattern EMBEDDED_VALUE =
      Pattern.compile(
          " ?+(?:"
              + LETTER_AND_DIGIT
              + "([^\\s\"'\\\\<>;,&(){}\\[\\]=]{6,}+=*+)(?![(\\[])|\\\\?[\"']"
              + LETTER_AND_DIGIT
              + "([^\\s\"'\\\\<>]{8,}+)\\\\?[\"']|(?<=(?i:pwd|password)=)\\{"
              + LETTER_AND_DIGIT
              + "([^\\s\"'\\\\<>{}]{6,}+)})");

  /** One quoted word that is no path, selector, URL or address. */
  private static final Pattern SCRIPT_VALUE =
      Pattern.compile(
          " ?+[\"'](?![/#.]|\\w++://|0x)" + LETTER_AND_DIGIT + "([^\\s\"'\\\\<>]{8,}+)[\"']");

  private final Redactor redactor;
  private final Syntax syntax;

  SettingFinder(Redactor redactor, Syntax syntax) {
    this.redactor = redactor;
    this.syntax = syntax;
  }

  @Override
  public WindowScrubber.Search in(String window) {
    return from -> {
      // The name may lie in the part that has been passed on.
      for (int at = Math.max(0, from - 64); at < window.length(); at++) {
        char c = window.charAt(at);
        WindowScrubber.Found found = c == ':' || c == '=' ? after(window, at) : null;
        if (found != null && found.start() >= from) {
          return found;
        }
      }
      return null;
    };
  }

  /** The secret after this separator, if there is one. */
  private WindowScrubber.@Nullable Found after(String text, int separator) {
    int end = separator;
    while (end > 0 && separator - end < 40 && isBeforeSeparator(text.charAt(end - 1))) {
      end--;
    }
    int start = end;
    while (start > 0 && end - start < LONGEST_NAME && isInName(text.charAt(start - 1))) {
      start--;
    }
    if (start > 0 && start < end && text.charAt(start - 1) == '\\') {
      start++; // The letter of an escape, as in \n.
    }
    if (start == end) {
      return null;
    } else if (!isSecret(text, start, end)) {
      boolean mayBeOne =
          syntax == Syntax.YAML_IN_SECRET
              && text.startsWith(": ", separator)
              && !redactor.sparesNested(text.substring(start, end));
      return mayBeOne ? value(EMBEDDED_VALUE, text, separator) : null;
    }
    if (syntax == Syntax.PAGE) {
      return value(SCRIPT_VALUE, text, separator);
    }
    boolean startsLine = syntax != Syntax.EMBEDDED && before(LINE_START, text, start).find();
    if (startsLine && isYaml() && text.charAt(separator) == ':') {
      Matcher below = YAML_BELOW.matcher(text).region(separator + 1, text.length());
      return below.lookingAt()
          ? below(text, start - text.lastIndexOf('\n', start) - 1, below.end(), below.start(1) >= 0)
          : value(YAML_VALUE, text, separator);
    }
    WindowScrubber.Found line = startsLine ? value(LINE_VALUE, text, separator) : null;
    // Without a space, a colon is more likely that of a port, a prefix or a URN, unless it is in a
    // header line inside a string, as where SockJS carries STOMP.
    return line == null
            && (text.charAt(separator) == '='
                || text.startsWith(": ", separator)
                || text.startsWith("\\n", start - 2))
        ? value(EMBEDDED_VALUE, text, separator)
        : line;
  }

  private boolean isYaml() {
    return syntax == Syntax.YAML || syntax == Syntax.YAML_IN_SECRET;
  }

  private boolean isBeforeSeparator(char c) {
    return c == ' ' || c == '\t' || (syntax != Syntax.EMBEDDED && (c == '"' || c == '\''));
  }

  private static boolean isInName(char c) {
    return (c < 0x80 && Character.isLetterOrDigit(c)) || c == '_' || c == '-' || c == '.';
  }

  private boolean isSecret(String text, int start, int end) {
    String name = text.substring(start, end);
    if (isYaml() && name.equals("value")) {
      Matcher label = before(YAML_LABEL, text, start);
      return label.find() && redactor.isField(label.group(1));
    }
    return redactor.isSetting(name);
  }

  private static Matcher before(Pattern pattern, String text, int end) {
    return pattern.matcher(text).region(Math.max(0, end - 120), end);
  }

  private WindowScrubber.@Nullable Found value(Pattern pattern, String text, int separator) {
    Matcher value =
        pattern.matcher(text).region(separator + 1, text.length()).useTransparentBounds(true);
    return value.lookingAt() ? inGroup(text, value) : null;
  }

  private WindowScrubber.@Nullable Found inGroup(String text, Matcher value) {
    for (int group = 1; group <= value.groupCount(); group++) {
      if (value.start(group) >= 0) {
        return found(text, value.start(group), value.end(group));
      }
    }
    return null;
  }

  /** A value on the lines below its name: those indented further, or a list in the same column. */
  private WindowScrubber.@Nullable Found below(
      String text, int nameColumn, int firstLine, boolean isBlockScalar) {
    int start = -1;
    int end = -1;
    for (int line = firstLine, next; line < text.length(); line = next + 1) {
      next = text.indexOf('\n', line) < 0 ? text.length() : text.indexOf('\n', line);
      String content = text.substring(line, next).stripTrailing();
      int indent = content.length() - content.stripLeading().length();
      boolean isItem = !isBlockScalar && indent == nameColumn && content.startsWith("- ", indent);
      if (!content.isEmpty() && indent <= nameColumn && !isItem) {
        break;
      } else if (!content.isEmpty()) {
        start = start < 0 ? line + indent : start;
        end = line + content.length();
      }
    }
    if (start < 0 || isBlockScalar) {
      return start < 0 ? null : found(text, start, end);
    }
    String lines = text.substring(firstLine, end);
    if (YAML_ITEM.matcher(lines).lookingAt()) {
      return nested(firstLine, lines, this::items);
    }
    return syntax == Syntax.YAML_IN_SECRET
        ? null
        : nested(firstLine, lines, new SettingFinder(redactor, Syntax.YAML_IN_SECRET));
  }

  /** Lines that may hold several secrets, as one find. */
  private static WindowScrubber.Found nested(
      int start, String lines, WindowScrubber.Finder finder) {
    return new WindowScrubber.Found(
        start,
        start + lines.length(),
        () -> Scrubber.apply(lines, out -> new WindowScrubber(finder, out)));
  }

  private WindowScrubber.Search items(String lines) {
    Matcher item = YAML_ITEM.matcher(lines);
    return from -> {
      for (boolean more = item.find(from); more; more = item.find()) {
        WindowScrubber.Found found = inGroup(lines, item);
        if (found != null) {
          return found;
        }
      }
      return null;
    };
  }

  private WindowScrubber.@Nullable Found found(String text, int start, int end) {
    String secret = text.substring(start, end);
    return redactor.isReplacement(secret) || !Secrets.isLiteral(secret)
        ? null
        : new WindowScrubber.Found(start, end, () -> redactor.hide(secret));
  }
}
