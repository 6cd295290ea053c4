package dev.understudy.contracts.internal.schema;

import dev.understudy.contracts.internal.sample.PatternSamples;
import dev.understudy.contracts.internal.sample.PlausibleValues;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.Json;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Finds a string or number within a schema's rules. */
final class SampleScalars {
  private static final int LONGEST = 100_000;

  private SampleScalars() {}

  /** The JSON number with this text. */
  static Object number(String text) {
    return Objects.requireNonNull(Json.readStrict(text, Limits.defaults()));
  }

  static Optional<Object> string(Shape shape, String name, int variant, Predicate<Object> isValid) {
    int least = Math.min(LONGEST, shape.least("minLength"));
    int most = shape.most("maxLength");
    String text =
        PlausibleValues.ofFormat(shape.format(), name, variant)
            .orElseGet(() -> PlausibleValues.text(name, variant));
    if (isValid.test(text)) {
      return Optional.of(text);
    }
    for (Object pattern : shape.rule("pattern")) {
      long seed = 31L * name.hashCode() + variant;
      Optional<String> match =
          PatternSamples.matching(pattern.toString(), seed, least, isValid::test);
      if (match.isPresent()) {
        return Optional.of(match.get());
      }
      // A pattern without anchors leaves room for padding.
      match =
          PatternSamples.matching(
              pattern.toString(), seed, 0, t -> isValid.test(fit(t, least, most)));
      if (match.isPresent()) {
        return Optional.of(fit(match.get(), least, most));
      }
    }
    return Stream.<Object>of(
            fit(text, least, most),
            "x".repeat(Math.max(0, least - text.length())) + text,
            fit((char) ('a' + variant % 26) + "bc" + variant, least, most),
            fit("Sample1!a" + variant, least, most),
            "a@b.co",
            "http://a.co")
        .filter(isValid)
        .findFirst();
  }

  private static String fit(String text, int least, int most) {
    return text.length() > most
        ? text.substring(0, most)
        : text + "x".repeat(Math.max(0, least - text.length()));
  }

  static Optional<Object> number(
      Shape shape, boolean whole, String name, int variant, Predicate<Object> isValid) {
    BigDecimal wanted =
        whole
            ? BigDecimal.valueOf(PlausibleValues.integer(name, variant))
            : new BigDecimal(PlausibleValues.decimal(name, variant));
    Optional<BigDecimal> low =
        Stream.concat(shape.numbers("minimum"), shape.numbers("exclusiveMinimum"))
            .max(Comparator.naturalOrder());
    Optional<BigDecimal> high =
        Stream.concat(shape.numbers("maximum"), shape.numbers("exclusiveMaximum"))
            .min(Comparator.naturalOrder());
    Optional<BigDecimal> multiple = shape.numbers("multipleOf").reduce(BigDecimal::multiply);
    BigDecimal step = multiple.orElse(BigDecimal.ONE);
    if (whole && step.stripTrailingZeros().scale() > 0) {
      step = new BigDecimal(step.stripTrailingZeros().unscaledValue());
    }
    BigDecimal start = wanted.max(low.orElse(wanted));
    start = start.min(high.orElse(start));
    List<BigDecimal> candidates = new ArrayList<>(List.of(wanted));
    BigDecimal steps = start.divide(step, 0, RoundingMode.CEILING);
    for (int offset : new int[] {variant, variant + 1, -variant, -variant - 1, 0, 2, -2}) {
      candidates.add(steps.add(BigDecimal.valueOf(offset)).multiply(step));
    }
    if (low.isPresent() && high.isPresent()) {
      candidates.add(low.get().add(high.get()).multiply(new BigDecimal("0.5")));
    }
    return candidates.stream()
        .filter(candidate -> Math.abs(candidate.scale()) < 400)
        .map(candidate -> number(candidate.stripTrailingZeros().toPlainString()))
        .filter(isValid)
        .findFirst();
  }
}
