package dev.understudy.cli;

import dev.understudy.http.Limit;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the values of flags. */
final class FlagValues {
  private static final Pattern DURATION = Pattern.compile("(\\d{1,9})(ms|s|m|h|)");
  private static final Pattern AMOUNT = Pattern.compile("(?i)(\\d{1,10})([kmg]?)");

  private FlagValues() {}

  /** A duration with its unit; a bare number is seconds. */
  static Duration duration(String text) {
    Matcher parts = DURATION.matcher(text);
    if (!parts.matches()) {
      throw new picocli.CommandLine.TypeConversionException(
          "'" + text + "' is not a duration such as 500ms, 30s or 2m");
    }
    long count = Long.parseLong(parts.group(1));
    return switch (parts.group(2)) {
      case "ms" -> Duration.ofMillis(count);
      case "s", "" -> Duration.ofSeconds(count);
      case "m" -> Duration.ofMinutes(count);
      default -> Duration.ofHours(count);
    };
  }

  /** A number, which k, m or g multiplies by a power of 1024. */
  static long amount(String text) {
    Matcher parts = AMOUNT.matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException("'" + text + "' is not a number such as 5000, 64k or 32m");
    }
    int power =
        parts.group(2).isEmpty() ? 0 : "kmg".indexOf(parts.group(2).toLowerCase(Locale.ROOT)) + 1;
    return (long) (Long.parseLong(parts.group(1)) * Math.pow(1024, power));
  }

  /** The value of a limit. A time takes a unit of time, and without one is in milliseconds. */
  static long limit(Limit limit, String text) {
    if (limit != Limit.SLOW_PEER && limit != Limit.IDLE_CONNECTION && limit != Limit.MATCH_TIME) {
      return amount(text);
    } else if (!DURATION.matcher(text).matches()) {
      throw new IllegalArgumentException(
          "The " + limit + " limit is a time such as 500ms, 30s or 2m, unlike '" + text + "'");
    }
    return duration(text.matches("\\d+") ? text + "ms" : text).toMillis();
  }

  /** Splits {@code name: value} and the like; the error names the form, but not the secret. */
  static Map.Entry<String, String> pair(String flag, String text, String separator, String form) {
    int at = text.indexOf(separator);
    if (at < 1) {
      throw new IllegalArgumentException(flag + " takes " + form);
    }
    return Map.entry(text.substring(0, at).trim(), text.substring(at + separator.length()));
  }

  /** A folder that has to be there already. */
  static Path existingFolder(Path folder) {
    if (!Files.isDirectory(folder)) {
      throw new IllegalArgumentException(
          "There is no folder "
              + folder
              + "; give the one that holds mappings/, or make it with understudy record");
    }
    return folder;
  }
}
