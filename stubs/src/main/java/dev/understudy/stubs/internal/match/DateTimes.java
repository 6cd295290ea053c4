package dev.understudy.stubs.internal.match;

import dev.understudy.stubs.internal.json.TextSimilarity;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalAdjusters;
import java.time.temporal.TemporalQueries;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The formats, offsets and truncations that operators and template helpers share. Wrong ones throw
 * {@link IllegalArgumentException}.
 */
public final class DateTimes {
  /** A time as it was written: with a zone, or without one. */
  public record Parsed(LocalDateTime local, @Nullable ZonedDateTime zoned) {}

  private static final List<DateTimeFormatter> ZONED =
      List.of(
          DateTimeFormatter.ISO_ZONED_DATE_TIME,
          DateTimeFormatter.RFC_1123_DATE_TIME,
          DateTimeFormatter.ofPattern("EEEE, dd-MMM-yy HH:mm:ss zzz", Locale.US),
          DateTimeFormatter.ofPattern("EEE MMM [ ]d HH:mm:ss yyyy", Locale.US)
              .withZone(ZoneOffset.UTC));
  private static final List<DateTimeFormatter> LOCAL =
      List.of(
          DateTimeFormatter.ISO_LOCAL_DATE_TIME,
          DateTimeFormatter.ISO_LOCAL_DATE,
          DateTimeFormatter.ofPattern("uuuu[-MM]", Locale.US));
  private static final List<String> UNITS =
      List.of("seconds", "minutes", "hours", "days", "months", "years");
  private static final List<String> TRUNCATIONS =
      List.of(
          "first second of minute",
          "first minute of hour",
          "first hour of day",
          "first day of month",
          "first day of next month",
          "last day of month",
          "first day of year",
          "first day of next year",
          "last day of year");

  private DateTimes() {}

  /** Reads ISO 8601 with a zone, or one of HTTP's three formats. */
  public static Optional<Parsed> parseZoned(String text) {
    return parseAny(text, ZONED);
  }

  /**
   * Reads what {@link #parseZoned} does, or an ISO 8601 time, day, month or year without a zone.
   */
  static Optional<Parsed> parse(String text) {
    return parseZoned(text).or(() -> parseAny(text, LOCAL));
  }

  /**
   * A reader for "unix" (seconds), "epoch" (milliseconds) or a {@link DateTimeFormatter} pattern.
   */
  public static Function<String, Optional<Parsed>> parser(String format) {
    if (format.equalsIgnoreCase("unix") || format.equalsIgnoreCase("epoch")) {
      int millis = format.equalsIgnoreCase("unix") ? 1000 : 1;
      return text -> {
        try {
          ZonedDateTime time =
              Instant.ofEpochMilli(Math.multiplyExact(Long.parseLong(text), millis))
                  .atZone(ZoneOffset.UTC);
          return Optional.of(new Parsed(time.toLocalDateTime(), time));
        } catch (NumberFormatException | ArithmeticException e) {
          return Optional.empty();
        }
      };
    }
    List<DateTimeFormatter> formats = List.of(DateTimeFormatter.ofPattern(format, Locale.US));
    return text -> parseAny(text, formats);
  }

  private static Optional<Parsed> parseAny(String text, List<DateTimeFormatter> formats) {
    for (DateTimeFormatter format : formats) {
      try {
        TemporalAccessor fields = format.parse(text);
        LocalDate date = fields.query(TemporalQueries.localDate());
        LocalTime time = fields.query(TemporalQueries.localTime());
        if (date == null) {
          date =
              fields.isSupported(ChronoField.MONTH_OF_YEAR)
                  ? YearMonth.from(fields).atDay(1)
                  : Year.from(fields).atDay(1);
        }
        boolean zoned = time != null && fields.query(TemporalQueries.zone()) != null;
        return Optional.of(
            new Parsed(
                time == null ? date.atStartOfDay() : date.atTime(time),
                zoned ? ZonedDateTime.from(fields) : null));
      } catch (DateTimeException ignored) {
        // The next format may fit.
      }
    }
    return Optional.empty();
  }

  /** Reads "now", "3 days" or "now -3 days". */
  public static UnaryOperator<ZonedDateTime> offset(String text) {
    if (text.equalsIgnoreCase("now")) {
      return time -> time;
    }
    String[] words = text.trim().split(" ", -1);
    if (words.length < 2
        || words.length > 3
        || !words[words.length - 2].matches("[-+]?[0-9]{1,10}")) {
      throw new IllegalArgumentException(
          "'" + text + "' is not an offset such as '3 days' or 'now -2 hours'");
    }
    return offset(Long.parseLong(words[words.length - 2]), words[words.length - 1]);
  }

  static UnaryOperator<ZonedDateTime> offset(long amount, String unit) {
    ChronoUnit known = ChronoUnit.valueOf(oneOf("unit", unit, UNITS).toUpperCase(Locale.ROOT));
    return time -> time.plus(amount, known);
  }

  /** Reads a truncation such as "first day of month". */
  public static UnaryOperator<ZonedDateTime> truncation(String text) {
    return switch (oneOf("truncation", text.replace('_', ' '), TRUNCATIONS)) {
      case "first second of minute" -> time -> time.truncatedTo(ChronoUnit.MINUTES);
      case "first minute of hour" -> time -> time.truncatedTo(ChronoUnit.HOURS);
      case "first hour of day" -> DateTimes::midnight;
      case "first day of month" -> time -> midnight(time.withDayOfMonth(1));
      case "first day of next month" ->
          time -> midnight(time.with(TemporalAdjusters.firstDayOfNextMonth()));
      case "last day of month" -> time -> midnight(time.with(TemporalAdjusters.lastDayOfMonth()));
      case "first day of year" -> time -> midnight(time.withDayOfYear(1));
      case "first day of next year" ->
          time -> midnight(time.with(TemporalAdjusters.firstDayOfNextYear()));
      default -> time -> midnight(time.with(TemporalAdjusters.lastDayOfYear()));
    };
  }

  private static ZonedDateTime midnight(ZonedDateTime time) {
    return time.truncatedTo(ChronoUnit.DAYS);
  }

  private static String oneOf(String kind, String word, List<String> all) {
    String lower = word.toLowerCase(Locale.ROOT);
    if (!all.contains(lower)) {
      throw new IllegalArgumentException(
          "unknown " + kind + " '" + word + "'; " + TextSimilarity.advice(word, all));
    }
    return lower;
  }
}
