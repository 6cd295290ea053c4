package dev.understudy.stubs.internal.values;

import dev.understudy.http.internal.protocol.HttpDates;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A value that spells a time. One without a zone is taken as UTC, which puts it at a round distance
 * from the clock in any other zone.
 *
 * @param format equal for times of one spelling and unit
 * @param seconds since the epoch
 */
record TimeValue(String format, long seconds) {
  private static final long MINUTE = 60;
  private static final long HOUR = 3600;
  private static final long DAY = 86_400;
  private static final long NEAR = 5 * MINUTE;
  private static final long SLACK = 30;
  private static final Set<Long> ROUND_DAYS = Set.of(0L, 1L, 2L, 7L, 14L, 30L, 60L, 90L, 365L);
  private static final Pattern EPOCH = Pattern.compile("(\\d{10})((?:\\d{3}){0,3})(\\.\\d{1,9})?");
  private static final Pattern MAIL_DATE = Pattern.compile("[A-Z][a-z]{2}, .{19,20} [-+]\\d{4}");
  private static final Pattern CALENDAR =
      Pattern.compile(
          "([12]\\d{3})([-/]?)(\\d\\d)\\2(\\d\\d)"
              + "(?:[T _-]?(\\d\\d):?(\\d\\d)(?::?(\\d\\d)(?:[.,]\\d{1,9}|\\d{3})?)?"
              + " ?(Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?)?(?:\\[[\\w/+-]+])?)?");

  static Optional<TimeValue> parse(String value) {
    if (value.length() < 8 || value.length() > 70) {
      return Optional.empty();
    } else if (value.endsWith(" GMT") && Character.isLetter(value.charAt(0))) {
      return HttpDates.parse(value).map(at -> new TimeValue("http", at.getEpochSecond()));
    }
    if (MAIL_DATE.matcher(value).matches()) {
      return mailDate(value);
    }
    Matcher epoch = EPOCH.matcher(value);
    if (epoch.matches()) {
      return Optional.of(
          new TimeValue("epoch" + epoch.group(2).length(), Long.parseLong(epoch.group(1))));
    }
    Matcher date = CALENDAR.matcher(value);
    if (!date.matches()) {
      return Optional.empty();
    }
    try {
      LocalDateTime local =
          LocalDateTime.of(
              number(date, 1),
              number(date, 3),
              number(date, 4),
              number(date, 5),
              number(date, 6),
              number(date, 7));
      String zone = date.group(8);
      ZoneOffset offset =
          zone == null || Character.isLetter(zone.charAt(0)) ? ZoneOffset.UTC : ZoneOffset.of(zone);
      boolean isDay = date.group(5) == null;
      return Optional.of(
          new TimeValue((isDay ? "day" : "time") + date.group(2), local.toEpochSecond(offset)));
    } catch (DateTimeException notATime) {
      return Optional.empty();
    }
  }

  private static Optional<TimeValue> mailDate(String value) {
    try {
      return Optional.of(
          new TimeValue(
              "mail",
              OffsetDateTime.parse(value, DateTimeFormatter.RFC_1123_DATE_TIME).toEpochSecond()));
    } catch (DateTimeException notATime) {
      return Optional.empty();
    }
  }

  private static int number(Matcher date, int group) {
    return date.group(group) == null ? 0 : Integer.parseInt(date.group(group));
  }

  /** A date, and a time at midnight, names a whole day. */
  private boolean isDay() {
    return seconds % DAY == 0;
  }

  /** Seconds after the clock. A day's distance is from today. */
  long offset(Instant now) {
    return seconds - (isDay() ? today(now) : now.getEpochSecond());
  }

  private static long today(Instant now) {
    return Math.floorDiv(now.getEpochSecond(), DAY) * DAY;
  }

  /** Whether a program may have computed it from its clock. */
  boolean followsClock(Instant now) {
    long offset = offset(now);
    if (isDay()) {
      return ROUND_DAYS.contains(Math.abs(offset / DAY));
    }
    // A full hour is more likely a fixed time that the clock happens to line up with.
    return Math.abs(offset) <= NEAR || (rounded(offset) % step(offset) == 0 && seconds % HOUR != 0);
  }

  /** The round distance that the offset is close to, or else the offset. */
  static long rounded(long offset) {
    long step = step(offset);
    long round = Math.round((double) offset / step) * step;
    return Math.abs(offset - round) <= SLACK ? round : offset;
  }

  private static long step(long offset) {
    long distance = Math.abs(offset) - SLACK;
    return distance <= NEAR
        ? MINUTE
        : distance <= 2 * HOUR
            ? 5 * MINUTE
            : distance <= 2 * DAY ? 15 * MINUTE : distance <= 400 * DAY ? HOUR : 365 * DAY;
  }

  /** Whether this time is about as far from now as the recorded one was from its clock. */
  boolean isLike(TimeValue recorded, long recordedOffset, Instant now) {
    if (!format.equals(recorded.format)) {
      return false;
    } else if (recorded.isDay()) {
      return seconds - today(now) == recordedOffset;
    }
    long distance = Math.abs(recordedOffset);
    long error = Math.abs(seconds - now.getEpochSecond() - recordedOffset);
    // Some programs drop the seconds, and summer time makes a day an hour longer or shorter.
    long slack =
        (seconds % MINUTE == 0 && recorded.seconds % MINUTE == 0 ? MINUTE : SLACK)
            + Math.min(distance / 100, NEAR);
    return error <= slack || (distance > 2 * DAY - HOUR && Math.abs(error - HOUR) <= SLACK);
  }
}
