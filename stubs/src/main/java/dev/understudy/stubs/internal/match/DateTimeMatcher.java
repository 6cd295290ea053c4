package dev.understudy.stubs.internal.match;

import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.match.DateTimes.Parsed;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * {@code before}, {@code after} and {@code equalToDateTime}. An expected time without a zone is
 * compared with the local time of the actual one; an actual time without a zone is in the system's
 * zone.
 *
 * @param sign the sign that actual minus expected must have
 */
record DateTimeMatcher(
    int sign,
    Supplier<Parsed> expected,
    Function<String, Optional<Parsed>> parser,
    UnaryOperator<ZonedDateTime> truncation)
    implements ValueMatcher {
  private static final Pattern RELATIVE = Pattern.compile("(?i)now|(now )?[-+]?[0-9]+ [a-z]+");

  /** A time that is off by this many seconds has a distance of 0.5. */
  private static final double TWO_YEARS = 2.0 * 365 * 24 * 60 * 60;

  private static final Logger LOG = LoggerFactory.getLogger(DateTimeMatcher.class);

  static ValueMatcher compile(String name, DefinitionNode node) {
    DefinitionNode operand = node.get(name);
    Supplier<Parsed> expected;
    if (RELATIVE.matcher(operand.text()).matches()) {
      expected = relative(operand, node);
    } else {
      Optional<Parsed> fixed = DateTimes.parse(operand.text());
      if (fixed.isEmpty()) {
        // WireMock loads such a stub, so its folder must load here too.
        LOG.warn(
            "'{}' at {} is not a date or time, so it never matches",
            operand.text(),
            operand.path());
        return value -> false;
      }
      expected = fixed::get;
    }
    return new DateTimeMatcher(
        name.equals("before") ? -1 : name.equals("after") ? 1 : 0,
        expected,
        node.has("actualFormat")
            ? read(node.get("actualFormat"), DateTimes::parser)
            : DateTimes::parse,
        truncation(node.get("truncateActual")));
  }

  private static Supplier<Parsed> relative(DefinitionNode operand, DefinitionNode node) {
    UnaryOperator<ZonedDateTime> offset;
    if (node.has("expectedOffset") && node.has("expectedOffsetUnit")) {
      int amount = node.get("expectedOffset").integer();
      offset = read(node.get("expectedOffsetUnit"), unit -> DateTimes.offset(amount, unit));
    } else {
      offset = read(operand, DateTimes::offset);
    }
    UnaryOperator<ZonedDateTime> truncation = truncation(node.get("truncateExpected"));
    Function<ZonedDateTime, ZonedDateTime> both =
        node.get("applyTruncationLast").bool(false)
            ? offset.andThen(truncation)
            : truncation.andThen(offset);
    return () -> {
      ZonedDateTime time = both.apply(ZonedDateTime.now(ZoneId.systemDefault()));
      return new Parsed(time.toLocalDateTime(), time);
    };
  }

  private static UnaryOperator<ZonedDateTime> truncation(DefinitionNode node) {
    return node.isPresent() ? read(node, DateTimes::truncation) : time -> time;
  }

  private static <T> T read(DefinitionNode node, Function<String, T> reader) {
    String text = node.text();
    try {
      return reader.apply(text);
    } catch (IllegalArgumentException e) {
      throw node.problem(String.valueOf(e.getMessage()));
    }
  }

  @Override
  public boolean matches(MatchInput value) {
    return gap(value)
        .filter(gap -> Integer.signum(gap.compareTo(Duration.ZERO)) == sign)
        .isPresent();
  }

  @Override
  public double distance(MatchInput value) {
    return matches(value)
        ? 0
        : gap(value)
            .map(gap -> 1 - TWO_YEARS / (TWO_YEARS + gap.abs().toSeconds() + 1))
            .orElse(1.0);
  }

  @Override
  public String hint(MatchInput value) {
    return gap(value).isEmpty() ? "not a date or time" : "";
  }

  /** Actual minus expected; empty if the value is not a time. */
  private Optional<Duration> gap(MatchInput value) {
    try {
      return value.isAbsent()
          ? Optional.empty()
          : parser.apply(value.text()).map(actual -> gap(expected.get(), actual));
    } catch (DateTimeException | ArithmeticException outOfRange) {
      return Optional.empty();
    }
  }

  /** As in WireMock, only a time with a zone is truncated. */
  private Duration gap(Parsed wanted, Parsed actual) {
    ZonedDateTime zoned = actual.zoned() == null ? null : truncation.apply(actual.zoned());
    if (wanted.zoned() != null) {
      return Duration.between(
          wanted.zoned(), zoned == null ? actual.local().atZone(ZoneId.systemDefault()) : zoned);
    }
    return Duration.between(
        wanted.local(), zoned == null ? actual.local() : zoned.toLocalDateTime());
  }
}
