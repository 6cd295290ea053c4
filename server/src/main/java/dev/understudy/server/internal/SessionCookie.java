package dev.understudy.server.internal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.understudy.http.Attribute;
import dev.understudy.http.Form;
import dev.understudy.http.internal.text.PercentEncoding;
import java.time.Instant;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The value of a session cookie: {@code s1.EXPIRY.FIELDS.SIGNATURE}, the last two in URL-safe
 * Base64.
 */
public final class SessionCookie {
  /** Session values that a test gives a request in memory, in place of a cookie. */
  public static final Attribute<Map<String, String>> GIVEN = Attribute.named("given session");

  private static final Pattern FORMAT =
      Pattern.compile("s1\\.([0-9]{1,12})\\.((?:[\\w-]{4})*+(?:[\\w-]{2,3})?)\\.[\\w-]{43}");

  private SessionCookie() {}

  /** The text that the signature covers, and follows after a dot. */
  public static String unsigned(Map<String, String> values, Instant expiry) {
    StringJoiner fields = new StringJoiner("&");
    values.forEach(
        (name, value) ->
            fields.add(PercentEncoding.encode(name) + "=" + PercentEncoding.encode(value)));
    return "s1." + expiry.getEpochSecond() + "." + encode(fields.toString().getBytes(US_ASCII));
  }

  public static String encode(byte[] bytes) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }

  /** The values in a cookie, unless it is malformed or expired. The signature is not checked. */
  public static Optional<Map<String, String>> parse(String value, Instant now) {
    Matcher parts = FORMAT.matcher(value);
    if (!parts.matches() || Long.parseLong(parts.group(1)) <= now.getEpochSecond()) {
      return Optional.empty();
    }
    Form fields = Form.parse(new String(Base64.getUrlDecoder().decode(parts.group(2)), US_ASCII));
    Map<String, String> values = new LinkedHashMap<>();
    for (String name : fields.names()) {
      values.put(name, fields.first(name).orElseThrow());
    }
    return Optional.of(values);
  }
}
