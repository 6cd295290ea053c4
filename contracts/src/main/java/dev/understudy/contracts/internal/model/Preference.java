package dev.understudy.contracts.internal.model;

import dev.understudy.http.Request;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The answer that a caller chose with {@code Prefer: code=404, example=NAME}.
 *
 * @param code the status as it was written, which may be no number
 */
public record Preference(@Nullable String code, @Nullable String example) {
  public static final Preference NONE = new Preference(null, null);

  private static final Pattern PAIR =
      Pattern.compile("(?:^|[,;])\\s*+([\\w-]++)\\s*+=\\s*+(?:\"([^\"]*+)\"|([^,;]*+))");

  public static Preference of(Request request) {
    List<String> headers = request.headers().all("Prefer");
    if (headers.isEmpty()) {
      return NONE;
    }
    String code = null;
    String example = null;
    for (Matcher pair = PAIR.matcher(String.join(",", headers)); pair.find(); ) {
      String name = pair.group(1).toLowerCase(Locale.ROOT);
      String value = pair.group(2) != null ? pair.group(2) : pair.group(3).strip();
      // RFC 7240: the first of a repeated preference counts.
      if (name.equals("code") && code == null) {
        code = value;
      } else if (name.equals("example") && example == null) {
        example = value;
      }
    }
    return new Preference(code, example);
  }
}
