package dev.understudy.stubs.internal.match;

import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A regular expression whose work on one text is bounded by {@link Limit#REGEX_STEPS}. Thread-safe.
 */
public final class BoundedRegex {
  private static final String SPECIAL = "\\^$.|?*+()[]{}";

  private static final int STEPS_PER_CHECK = 16_384;

  private final Pattern pattern;
  private final Limits limits;

  /**
   * Compiles an expression.
   *
   * @throws java.util.regex.PatternSyntaxException if it is malformed
   */
  public BoundedRegex(String regex, int flags, Limits limits) {
    this.pattern = Pattern.compile(regex, flags);
    this.limits = limits;
  }

  /** Whether the whole text matches. */
  public boolean matches(String text) {
    return apply(text, Matcher::matches);
  }

  /** Whether any part of the text matches. */
  public boolean isFoundIn(String text) {
    return apply(text, Matcher::find);
  }

  /**
   * Runs a function on a matcher for the text.
   *
   * @throws LimitExceededException if that takes too many steps, or more stack than there is
   */
  public <T> T apply(String text, Function<Matcher, T> work) {
    try {
      return work.apply(pattern.matcher(new StepCountingText(text)));
    } catch (StackOverflowError e) {
      throw limitExceeded(
          ", which repeats a group too often for this value (repeat a character class instead),");
    }
  }

  private LimitExceededException limitExceeded(String detail) {
    return new LimitExceededException(
        Limit.REGEX_STEPS,
        limits,
        "The regular expression /" + MatchDisplay.shorten(pattern.pattern(), 80) + "/" + detail);
  }

  /** Text that every whole match starts with; it may be shorter than it could be, never wrong. */
  String literalPrefix() {
    String regex = pattern.pattern();
    if (mayHaveOuterAlternative(regex)) {
      return "";
    }
    StringBuilder prefix = new StringBuilder();
    int at = regex.startsWith("^") ? 1 : 0;
    while (at < regex.length()) {
      char c = regex.charAt(at++);
      if (c == '\\' && at < regex.length() && !Character.isLetterOrDigit(regex.charAt(at))) {
        c = regex.charAt(at++);
      } else if (SPECIAL.indexOf(c) >= 0) {
        break;
      }
      boolean optional =
          at < regex.length()
              && ("?*{".indexOf(regex.charAt(at)) >= 0 || regex.startsWith("\\Q\\E", at));
      if (optional || Character.isSurrogate(c)) {
        break;
      }
      prefix.append(c);
    }
    return prefix.toString();
  }

  private static boolean mayHaveOuterAlternative(String regex) {
    if (regex.indexOf('|') < 0) {
      return false;
    }
    // Quoting, comments and a literal ] hide brackets from the count below.
    if (Stream.of("\\Q", "\\c", "#", "[]", "[^]").anyMatch(regex::contains)) {
      return true;
    }
    int groups = 0;
    int classes = 0;
    for (int at = 0; at < regex.length(); at++) {
      char c = regex.charAt(at);
      if (c == '\\') {
        at++;
      } else if (c == '[') {
        classes++;
      } else if (classes > 0) {
        classes -= c == ']' ? 1 : 0;
      } else if (c == '(' || c == ')') {
        groups += c == '(' ? 1 : -1;
      } else if (c == '|' && groups == 0) {
        return true;
      }
    }
    return false;
  }

  /** Counts the characters that the engine looks at. */
  private final class StepCountingText implements CharSequence {
    private final String text;
    private long stepsLeft = limits.get(Limit.REGEX_STEPS);

    StepCountingText(String text) {
      this.text = text;
    }

    @Override
    public char charAt(int index) {
      if (--stepsLeft < 0) {
        throw limitExceeded("");
      } else if (stepsLeft % STEPS_PER_CHECK == 0) {
        MatchDeadline.check();
      }
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.substring(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}
