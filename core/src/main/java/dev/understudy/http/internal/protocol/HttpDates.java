package dev.understudy.http.internal.protocol;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Dates in headers. Reading follows RFC 6265, section 5.1.1, which covers all of HTTP's forms. */
public final class HttpDates {
  private static final DateTimeFormatter FORMAT =
      DateTimeFormatter.ofPattern("EEE, dd MMM uuuu HH:mm:ss 'GMT'", Locale.ENGLISH)
          .withZone(ZoneOffset.UTC);
  private static final Pattern DELIMITERS =
      Pattern.compile("[\\x09\\x20-\\x2F\\x3B-\\x40\\x5B-\\x60\\x7B-\\x7E]+");
  private static final Pattern TIME = Pattern.compile("(\\d{1,2}):(\\d{1,2}):(\\d{1,2})(?!\\d)");
  private static final Pattern DAY = Pattern.compile("\\d{1,2}(?!\\d)");
  private static final Pattern YEAR = Pattern.compile("\\d{2,4}(?!\\d)");
  private static final List<String> MONTHS =
      List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");

  private HttpDates() {}

  public static String format(Instant instant) {
    return FORMAT.format(instant);
  }

  public static Optional<Instant> parse(String text) {
    Matcher time = null;
    int day = -1;
    int month = -1;
    int year = -1;
    for (String token : DELIMITERS.split(text.toLowerCase(Locale.ROOT), -1)) {
      Matcher asTime = TIME.matcher(token);
      Matcher asDay = DAY.matcher(token);
      Matcher asYear = YEAR.matcher(token);
      int asMonth = token.length() < 3 ? -1 : MONTHS.indexOf(token.substring(0, 3));
      if (time == null && asTime.lookingAt()) {
        time = asTime;
      } else if (day < 0 && asDay.lookingAt()) {
        day = Integer.parseInt(asDay.group());
      } else if (month < 0 && asMonth >= 0) {
        month = asMonth + 1;
      } else if (year < 0 && asYear.lookingAt()) {
        year = Integer.parseInt(asYear.group());
        year += year < 70 ? 2000 : year < 100 ? 1900 : 0;
      }
    }
    if (time == null || year < 1601) {
      return Optional.empty();
    }
    try {
      return Optional.of(
          LocalDateTime.of(
                  year,
                  month,
                  day,
                  Integer.parseInt(time.group(1)),
                  Integer.parseInt(time.group(2)),
                  Integer.parseInt(time.group(3)))
              .toInstant(ZoneOffset.UTC));
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }
}
