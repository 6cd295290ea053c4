package dev.understudy.contracts.internal.sample;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Rewrites Java's additions to regular expressions in the syntax that the generator knows. The
 * result only proposes text, so it may match less or more than the original.
 */
final class PlainPatterns {
  private static final Pattern TOKEN =
      Pattern.compile(
          "(?<set>\\\\[pP](?:\\{[^}]*}|[A-Z])|\\\\[hHvV])"
              + "|\\\\Q(?<quoted>.*?)(?:\\\\E|\\z)"
              + "|\\\\."
              + "|(?<flags>\\(\\?[idmsuxU-]+\\))"
              + "|(?<group>\\(\\?(?:[idmsuxU-]+:|>))"
              + "|(?<possessive>[*+?]|\\{\\d+(?:,\\d*)?})\\+"
              + "|[\\[\\]]",
          Pattern.DOTALL);

  /** How many characters stand for a set that has none in ASCII. */
  private static final int ALPHABET = 26;

  private PlainPatterns() {}

  static String of(String regex) {
    StringBuilder out = new StringBuilder();
    boolean inClass = false;
    Matcher token = TOKEN.matcher(regex);
    while (token.find()) {
      inClass = token.group().equals("[") || (inClass && !token.group().equals("]"));
      token.appendReplacement(out, Matcher.quoteReplacement(rewritten(token, inClass)));
    }
    return token.appendTail(out).toString();
  }

  private static String rewritten(Matcher token, boolean inClass) {
    String text = token.group();
    if (token.group("set") != null) {
      String members = members(text);
      return members.isEmpty() ? text : inClass ? members : "[" + members + "]";
    } else if (token.group("quoted") != null) {
      return literal(token.group("quoted").chars());
    } else if (inClass) {
      return text;
    } else if (token.group("possessive") != null) {
      return token.group("possessive");
    } else if (token.group("group") != null) {
      return "(?:";
    }
    return token.group("flags") != null || text.matches("\\\\[AGzZ]") ? "" : text;
  }

  /** The printable ASCII characters of a set such as {@code \p{L}}, or else its first ones. */
  private static String members(String set) {
    Matcher member;
    try {
      member = Pattern.compile(set).matcher("");
    } catch (PatternSyntaxException unknown) {
      return "";
    }
    String ascii = literal(matching(member, ' ', '~'));
    return ascii.isEmpty()
        ? literal(matching(member, 0, Character.MIN_SURROGATE - 1).limit(ALPHABET))
        : ascii;
  }

  private static IntStream matching(Matcher member, int first, int last) {
    return IntStream.rangeClosed(first, last)
        .filter(c -> member.reset(Character.toString(c)).matches());
  }

  private static String literal(IntStream characters) {
    return characters.mapToObj("\\u%04x"::formatted).collect(Collectors.joining());
  }
}
