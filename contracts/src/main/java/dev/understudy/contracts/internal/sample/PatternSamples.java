package dev.understudy.contracts.internal.sample;

import com.github.curiousoddman.rgxgen.RgxGen;
import com.github.curiousoddman.rgxgen.config.RgxGenOption;
import com.github.curiousoddman.rgxgen.config.RgxGenProperties;
import com.github.curiousoddman.rgxgen.model.RgxGenCharsDefinition;
import java.util.Optional;
import java.util.Random;
import java.util.function.Predicate;

/** Makes text that matches a regular expression. The same arguments give the same text. */
public final class PatternSamples {
  private static final int ATTEMPTS = 60;

  private PatternSamples() {}

  /**
   * Returns a match that the caller accepts, if one is found.
   *
   * @param minLength how long the text has to be, which guides the open-ended repetitions
   * @param accepts the caller's own test of the pattern, the length and any other rule
   */
  public static Optional<String> matching(
      String regex, long seed, int minLength, Predicate<String> accepts) {
    Random random = new Random(seed);
    String awkward = null;
    try {
      for (int repetitions : new int[] {8, 2, minLength + 8, 2 * minLength + 40}) {
        RgxGen generator = RgxGen.parse(properties(repetitions), regex);
        for (int i = 0; i < ATTEMPTS; i++) {
          String text = generator.generate(random);
          if (accepts.test(text)) {
            if (isReadable(text)) {
              return Optional.of(text);
            } else if (awkward == null || oddCharacters(text) < oddCharacters(awkward)) {
              awkward = text;
            }
          }
        }
        if (awkward != null) {
          break;
        }
      }
    } catch (RuntimeException | StackOverflowError unsupportedSyntax) {
      return Optional.empty();
    }
    return Optional.ofNullable(awkward);
  }

  private static RgxGenProperties properties(int repetitions) {
    RgxGenProperties properties = new RgxGenProperties();
    RgxGenOption.INFINITE_PATTERN_REPETITION.setInProperties(properties, repetitions);
    RgxGenOption.DOT_MATCHES_ONLY.setInProperties(
        properties, RgxGenCharsDefinition.of("abcdefghijklmnopqrstuvwxyz"));
    return properties;
  }

  private static boolean isReadable(String text) {
    return oddCharacters(text) == 0;
  }

  /** Counts what would look out of place in a sample; empty text counts as one. */
  private static long oddCharacters(String text) {
    return text.isEmpty()
        ? 1
        : text.chars()
            .filter(c -> c > '~' || !(Character.isLetterOrDigit(c) || "-_.:/@+".indexOf(c) >= 0))
            .count();
  }
}
