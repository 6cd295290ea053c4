package dev.understudy.stubs.internal.template;

import java.text.SimpleDateFormat;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Date;
import java.util.Locale;
import java.util.TimeZone;
import org.jspecify.annotations.Nullable;

/**
 * A time with its output format. It is a Date because Handlebars' {@code dateFormat} takes only
 * those.
 */
@SuppressWarnings("JavaUtilDate")
final class FormattedDate extends Date {
  private static final long serialVersionUID = 1;
  private static final DateTimeFormatter ISO =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ssXXX", Locale.ROOT);

  private final @Nullable String format;
  private final @Nullable ZoneId zone;

  FormattedDate(Instant time, @Nullable String format, @Nullable ZoneId zone) {
    super(time.toEpochMilli());
    this.format = format;
    this.zone = zone;
  }

  @Nullable ZoneId zone() {
    return zone;
  }

  /**
   * Without a zone, ISO 8601 is in UTC and any other format in this machine's zone, as in WireMock.
   */
  @Override
  public String toString() {
    if (format == null) {
      return ISO.format(toInstant().atZone(zone == null ? ZoneOffset.UTC : zone));
    } else if (format.equals("epoch") || format.equals("unix")) {
      return Long.toString(format.equals("unix") ? getTime() / 1000 : getTime());
    }
    SimpleDateFormat custom =
        new SimpleDateFormat(format, Locale.getDefault(Locale.Category.FORMAT));
    if (zone != null) {
      custom.setTimeZone(TimeZone.getTimeZone(zone));
    }
    return custom.format(this);
  }
}
