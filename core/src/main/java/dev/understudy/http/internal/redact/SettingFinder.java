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
    /** A value is one word or is quoted, and ends its line. */
    LINES,
    /** Inside the strings of JSON or XML: a value is one word with a letter and a digit. */
    EMBEDDED
  }

  private static final int LONGEST_NAME = 100;
  private static final String QUOTED = "\"([^\"\\r\\n]++)\"|'([^'\\r\\n]++)'";
  private static final String LINE_END = "(?=[ \\t]*+(?:[\\r\\n]|\\z)|[ \\t]++#)";

  private static final Pattern LINE_START =
      Pattern.compile(
          "(?:\\A|[\\r\\n]|\\xEF\\xBB\\xBF|\\uFEFF)[ \\t]*+(?:- ++|export ++)?[\"']?\\z");
  private static final Pattern YAML_VALUE =
      Pattern.compile(
          "[ \\t]++(?:[&!]\\S++ ++)?(?:"
              + QUOTED
              + "|([^\\s\"'#&*|>\\[{][^\\r\\n]*?)"
              + LINE_END
              + ")");
  private static final Pattern YAML_BLOCK = Pattern.compile("[ \\t]++[|>][-+\\d]*+[ \\t]*+\\r?\\n");
  private static final Pattern YAML_LABEL =
      Pattern.compile("\\b(?:name|key): ++[\"']?([\\w.-]++)[\"']?\\s++\\z");
  private static final Pattern LINE_VALUE =
      Pattern.compile("[ \\t]*+(?:" + QUOTED + "|([^\\s\"'(\\[{<=]++=*+)(?<![,;]))" + LINE_END);
  private static final Pattern EMBEDDED_VALUE =
      Pattern.compile(
          " ?+(?=[^\\s\"'\\\\<;,&]{0,64}?\\d)(?=[^\\s\"'\\\\<;,&]{0,64}?[A-Za-z])"
              + "([^\\s\"'\\\\<>;,&(){}\\[\\]=]{6,}+=*+)(?![(\\[])");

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
    if (start == end || !isSecret(text, start, end)) {
      return null;
    }
    boolean startsLine = syntax != Syntax.EMBEDDED && before(LINE_START, text, start).find();
    if (startsLine && syntax == Syntax.YAML && text.charAt(separator) == ':') {
      Matcher block = YAML_BLOCK.matcher(text).region(separator + 1, text.length());
      return block.lookingAt()
          ? block(text, start - text.lastIndexOf('\n', start) - 1, block.end())
          : value(YAML_VALUE, text, separator);
    }
    WindowScrubber.Found line = startsLine ? value(LINE_VALUE, text, separator) : null;
    // Without a space, a colon is more likely that of a port, a prefix or a URN.
    return line == null && (text.charAt(separator) == '=' || text.startsWith(": ", separator))
        ? value(EMBEDDED_VALUE, text, separator)
        : line;
  }

  private boolean isBeforeSeparator(char c) {
    return c == ' ' || c == '\t' || (syntax != Syntax.EMBEDDED && (c == '"' || c == '\''));
  }

  private static boolean isInName(char c) {
    return (c < 0x80 && Character.isLetterOrDigit(c)) || c == '_' || c == '-' || c == '.';
  }

  private boolean isSecret(String text, int start, int end) {
    String name = text.substring(start, end);
    if (syntax == Syntax.YAML && name.equals("value")) {
      Matcher label = before(YAML_LABEL, text, start);
      return label.find() && redactor.isField(label.group(1));
    }
    int dot = name.lastIndexOf('.');
    return redactor.isField(name) || (dot > 0 && redactor.isField(name.substring(dot + 1)));
  }

  private static Matcher before(Pattern pattern, String text, int end) {
    return pattern.matcher(text).region(Math.max(0, end - 120), end);
  }

  private WindowScrubber.@Nullable Found value(Pattern pattern, String text, int separator) {
    Matcher value = pattern.matcher(text).region(separator + 1, text.length());
    if (value.lookingAt()) {
      for (int group = 1; group <= value.groupCount(); group++) {
        if (value.start(group) >= 0) {
          return found(text, value.start(group), value.end(group));
        }
      }
    }
    return null;
  }

  /** A block scalar: the lines that are indented further than its name. */
  private WindowScrubber.@Nullable Found block(String text, int nameColumn, int firstLine) {
    int start = -1;
    int end = -1;
    for (int line = firstLine, next; line < text.length(); line = next + 1) {
      next = text.indexOf('\n', line) < 0 ? text.length() : text.indexOf('\n', line);
      String content = text.substring(line, next).stripTrailing();
      int indent = content.length() - content.stripLeading().length();
      if (!content.isEmpty() && indent <= nameColumn) {
        break;
      } else if (!content.isEmpty()) {
        start = start < 0 ? line + indent : start;
        end = line + content.length();
      }
    }
    return start < 0 ? null : found(text, start, end);
  }

  private WindowScrubber.@Nullable Found found(String text, int start, int end) {
    String secret = text.substring(start, end);
    return redactor.isReplacement(secret) || !Secrets.isLiteral(secret)
        ? null
        : new WindowScrubber.Found(start, end, () -> redactor.hide(secret));
  }
}
