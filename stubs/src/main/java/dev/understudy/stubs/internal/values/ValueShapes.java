package dev.understudy.stubs.internal.values;

import java.util.Locale;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells machine-made values from words and amounts, by their looks alone. */
final class ValueShapes {
  static final String UUID = "\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}";

  /** A shorter value could stand in an answer by chance. */
  static final int DISTINCTIVE = 8;

  private static final Pattern WHOLE_UUID = Pattern.compile(UUID);
  private static final Pattern HEX = Pattern.compile("\\p{XDigit}+");
  private static final Pattern TOKEN = Pattern.compile("[\\w+/-]{12,128}={0,2}");
  private static final Pattern PREFIX = Pattern.compile("[a-z]{3,12}[_-](?=.{12})");
  private static final Pattern WORD = Pattern.compile("[A-Z]?[a-z]{3,}");
  private static final Pattern IBAN = Pattern.compile("[A-Z]{2}\\d\\d[A-Z\\d]{11,30}");
  private static final Pattern BARE_OFFSET = Pattern.compile("[-\\d]{10}T[:.\\d]+ \\d\\d:?\\d\\d");

  private ValueShapes() {}

  static boolean isUuid(String value) {
    return WHOLE_UUID.matcher(value).matches();
  }

  static boolean isRandom(String value) {
    if (isUuid(value)) {
      return true;
    } else if (!TOKEN.matcher(value).matches()) {
      return false;
    }
    String token = value.substring(prefix(value).length());
    long digits = token.chars().filter(Character::isDigit).count();
    if (HEX.matcher(token).matches()) {
      return digits > 0 && digits < token.length() && token.length() >= 16;
    }
    int changes = 0;
    for (int i = 1; i < token.length(); i++) {
      changes +=
          Character.getType(token.charAt(i)) == Character.getType(token.charAt(i - 1)) ? 0 : 1;
    }
    if (token.equals(token.toLowerCase(Locale.ROOT))
        || token.equals(token.toUpperCase(Locale.ROOT))) {
      return token.length() >= 16
          && changes >= 4
          && token.chars().allMatch(Character::isLetterOrDigit);
    }
    int inWords = WORD.matcher(token).results().mapToInt(word -> word.end() - word.start()).sum();
    return token.length() >= 16
        && changes * 10 >= token.length() * 3
        && inWords * 10 < token.length() * 7;
  }

  /** Whether it is a bank account's number with the right check digits (ISO 13616). */
  static boolean isIban(String value) {
    if (!IBAN.matcher(value).matches()) {
      return false;
    }
    return (value.substring(4) + value.substring(0, 4))
            .chars()
            .map(c -> Character.digit(c, 36))
            .reduce(0, (rest, digit) -> (rest * (digit < 10 ? 10 : 100) + digit) % 97)
        == 1;
  }

  /** Whether the two could come from one generator. */
  static boolean isAlike(String recorded, String value) {
    if (isUuid(recorded)) {
      return isUuid(value);
    }
    String own = prefix(recorded);
    String other = prefix(value);
    return Math.abs(recorded.length() - value.length()) <= 2
        && TOKEN.matcher(value).matches()
        && (own.equals(other) || own.isEmpty() || other.isEmpty())
        && HEX.matcher(recorded.substring(own.length())).matches()
            == HEX.matcher(value.substring(other.length())).matches();
  }

  private static String prefix(String value) {
    Matcher prefix = PREFIX.matcher(value);
    return prefix.lookingAt() ? prefix.group() : "";
  }

  /** Whether it could be a generated ID, counter or time, which is less than looking random. */
  static boolean isGenerated(String value) {
    return isRandom(value) || (value.length() >= 6 && value.chars().anyMatch(Character::isDigit));
  }

  /** Whether it is a time whose plus sign was sent unencoded in a query, and so became a space. */
  static boolean hasBareOffset(String decoded) {
    return BARE_OFFSET.matcher(decoded).matches();
  }

  /** Whether a text is not empty, and has only ASCII letters, digits and the given signs. */
  static boolean isWord(String text, String signs) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c >= 128 || !(Character.isLetterOrDigit(c) || signs.indexOf(c) >= 0)) {
        return false;
      }
    }
    return !text.isEmpty();
  }
}
