package dev.understudy.stubs.internal.template;

import dev.understudy.stubs.internal.match.DateTimes;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Helpers that make, read, shift and truncate times. */
final class DateHelpers {
  private DateHelpers() {}

  static void addTo(Map<String, HelperFunction> helpers) {
    helpers.put("now", DateHelpers::now);
    helpers.put(
        "date",
        call ->
            call.subject instanceof FormattedDate given
                ? shifted(given.toInstant(), given.zone(), call)
                : now(call));
    helpers.put("parseDate", DateHelpers::parse);
    helpers.put("truncateDate", DateHelpers::truncate);
  }

  private static FormattedDate now(HelperCall call) {
    String zone = call.option("timezone");
    return shifted(Instant.now(), zone == null ? null : ZoneId.of(zone), call);
  }

  private static FormattedDate shifted(Instant time, @Nullable ZoneId zone, HelperCall call) {
    return new FormattedDate(
        DateTimes.offset(call.option("offset", "now"))
            .apply(time.atZone(ZoneOffset.UTC))
            .toInstant(),
        call.option("format"),
        zone);
  }

  /** Gives nothing for text that does not fit. A time without a zone is in UTC. */
  private static @Nullable Object parse(HelperCall call) {
    String format = call.option("format");
    boolean counted = "unix".equalsIgnoreCase(format) || "epoch".equalsIgnoreCase(format);
    return (format == null
            ? DateTimes.parseZoned(call.text())
            : DateTimes.parser(format).apply(call.text()))
        .map(
            parsed -> {
              ZonedDateTime zoned = counted ? null : parsed.zoned();
              return zoned == null
                  ? new FormattedDate(parsed.local().toInstant(ZoneOffset.UTC), null, null)
                  : new FormattedDate(zoned.toInstant(), null, zoned.getZone());
            })
        .orElse(null);
  }

  private static Object truncate(HelperCall call) {
    if (call.params.length == 0 || !(call.subject instanceof FormattedDate given)) {
      throw new HelperArgumentException(
          "truncateDate needs a date and a truncation, such as 'first day of month'");
    }
    ZoneId zone = Objects.requireNonNullElseGet(given.zone(), ZoneId::systemDefault);
    return new FormattedDate(
        DateTimes.truncation(String.valueOf(call.argument(0)))
            .apply(given.toInstant().atZone(zone))
            .toInstant(),
        null,
        zone);
  }
}
