package dev.understudy.stubs.internal.token;

import dev.understudy.http.internal.protocol.HttpDates;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Keeps a cookie alive that was alive when it was recorded. */
final class CookieExpiry {
  private static final Pattern EXPIRES = Pattern.compile("(?i)(;\\s*+expires\\s*+=\\s*+)([^;]++)");

  private CookieExpiry() {}

  static boolean isAhead(String setCookie, Instant now) {
    return EXPIRES
        .matcher(setCookie)
        .results()
        .anyMatch(found -> lifetime(found.group(2), now).isPresent());
  }

  /** The field as recorded while half its lifetime is left, and after that with all of it. */
  static String renew(String setCookie, Instant recorded, Instant now) {
    return EXPIRES
        .matcher(setCookie)
        .replaceAll(
            found ->
                Matcher.quoteReplacement(
                    lifetime(found.group(2), recorded)
                        .filter(life -> now.isAfter(recorded.plus(life.dividedBy(2))))
                        .map(life -> found.group(1) + HttpDates.format(now.plus(life)))
                        .orElse(found.group())));
  }

  private static Optional<Duration> lifetime(String expires, Instant from) {
    return HttpDates.parse(expires.trim())
        .filter(from::isBefore)
        .map(end -> Duration.between(from, end));
  }
}
