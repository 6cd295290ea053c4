package dev.understudy.contracts.internal.sample;

import com.github.curiousoddman.rgxgen.RgxGen;
import com.github.curiousoddman.rgxgen.config.RgxGenOption;
import com.github.curiousoddman.rgxgen.config.RgxGenProperties;
import com.github.curiousoddman.rgxgen.model.RgxGenCharsDefinition;
import com.github.curiousoddman.rgxgen.nodes.Repeat;
import com.github.curiousoddman.rgxgen.visitors.GenerationVisitor;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Makes text that matches a regular expression. The same arguments give the same text. */
public final class PatternSamples {
  private static final int ATTEMPTS = 60;
  private static final Pattern LOOKAROUND =
      Pattern.compile("\\(\\?<?[=!](\\\\.|[^()\\\\]|\\([^()]*\\))*\\)");
  private static final Pattern RANGE = Pattern.compile("\\{(\\d{1,8}),(\\d{1,10})}");
  private static final Pattern REPETITION =
      Pattern.compile("(?<!\\\\)([+*]|\\{\\d+,\\d*})(?![^\\[]*])");

  private PatternSamples() {}

  /** Gives up on a text that grows too long, as nested repetitions make it do. */
  private static final class BoundedText extends GenerationVisitor {
    private static final int MOST_STEPS = 250_000;

    private long steps;

    BoundedText(Random random, RgxGenProperties properties) {
      super(random, new HashMap<>(), properties);
    }

    boolean isTooLong() {
      return steps + aStringBuilder.length() > MOST_STEPS;
    }

    @Override
    public void visit(Repeat node) {
      steps += 1L + Math.max(node.getMin(), node.getMax());
      if (isTooLong()) {
        throw new IllegalStateException("The sample is too long");
      }
      super.visit(node);
    }
  }

  /**
   * Returns a match that the caller accepts, if one is found.
   *
   * @param minLength how long the text has to be, which guides the open-ended repetitions
   * @param accepts the caller's own test of the pattern, the length and any other rule
   */
  public static Optional<String> matching(
      String regex, long seed, int minLength, Predicate<String> accepts) {
    Random random = new Random(seed);
    // The generator cannot honour a lookaround; the caller's test sorts out what breaks one.
    String plain = LOOKAROUND.matcher(PlainPatterns.of(regex)).replaceAll("");
    for (String variant :
        new LinkedHashSet<>(List.of(shortened(plain), plain, stretched(plain, minLength), regex))) {
      for (int repetitions : new int[] {8, 2, 2 * minLength + 40}) {
        Optional<String> match = best(variant, repetitions, random, accepts);
        if (match.isPresent()) {
          return match;
        }
      }
    }
    return Optional.empty();
  }

  /** With each range such as {1,2000} cut to a length that people would read. */
  private static String shortened(String regex) {
    return RANGE
        .matcher(regex)
        .replaceAll(
            range -> {
              int least = Integer.parseInt(range.group(1));
              return "{" + least + "," + Math.min(Long.parseLong(range.group(2)), least + 12) + "}";
            });
  }

  /** With the last open repetition making up about this length. */
  private static String stretched(String regex, int length) {
    return REPETITION
        .matcher(regex)
        .results()
        .reduce((earlier, later) -> later)
        .map(
            last ->
                regex.substring(0, last.start())
                    + "{"
                    + Math.max(0, length - 12)
                    + ","
                    + length
                    + "}"
                    + regex.substring(last.end()))
        .orElse(regex);
  }

  private static Optional<String> best(
      String regex, int repetitions, Random random, Predicate<String> accepts) {
    RgxGenProperties properties = properties(repetitions);
    RgxGen generator;
    try {
      generator = RgxGen.parse(properties, regex);
    } catch (RuntimeException | StackOverflowError unsupportedSyntax) {
      return Optional.empty();
    }
    String best = null;
    for (int i = 0; i < ATTEMPTS && (best == null || oddCharacters(best) > 0); i++) {
      BoundedText sample = new BoundedText(random, properties);
      try {
        generator.visit(sample);
      } catch (RuntimeException impossibleBranch) {
        if (sample.isTooLong()) {
          break;
        }
        continue;
      }
      String text = sample.getString();
      if ((best == null || oddCharacters(text) < oddCharacters(best)) && accepts.test(text)) {
        best = text;
      }
    }
    return Optional.ofNullable(best);
  }

  private static RgxGenProperties properties(int repetitions) {
    RgxGenProperties properties = new RgxGenProperties();
    RgxGenOption.INFINITE_PATTERN_REPETITION.setInProperties(properties, repetitions);
    RgxGenOption.DOT_MATCHES_ONLY.setInProperties(
        properties, RgxGenCharsDefinition.of("abcdefghijklmnopqrstuvwxyz"));
    return properties;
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
