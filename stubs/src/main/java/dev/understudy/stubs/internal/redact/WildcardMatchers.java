package dev.understudy.stubs.internal.redact;

import dev.understudy.http.Url;
import dev.understudy.http.internal.redact.Redactor;
import dev.understudy.stubs.internal.json.Json;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes matchers of text in which {@link Redactor#ANY} stands for any value. */
public final class WildcardMatchers {
  private WildcardMatchers() {}

  public static boolean in(String text) {
    return text.contains(Redactor.ANY);
  }

  /** An {@code equalTo}, or a {@code matches} if there are wildcards. */
  public static Map<String, Object> matcher(String text, String wildcard) {
    return in(text) ? Json.object("matches", regex(text, wildcard)) : Json.object("equalTo", text);
  }

  public static String regex(String text, String wildcard) {
    return regex(text, wildcard, WildcardMatchers::quote);
  }

  public static String regex(String text, String wildcard, UnaryOperator<String> quote) {
    // What stood between the quotes may have been a bare number.
    return Stream.of(text.replace('"' + Redactor.ANY + '"', Redactor.ANY).split(Redactor.ANY, -1))
        .map(quote)
        .collect(Collectors.joining(wildcard));
  }

  /** The text as a regular expression that people can still read. */
  public static String quote(String text) {
    return text.replaceAll("[\\\\.\\[\\]{}()*+?^$|]", "\\\\$0");
  }

  /** The text with a wildcard for the URL's origin, since the next run may use another port. */
  public static String withAnyOrigin(String text, Url url) {
    return !url.isAbsolute() || !text.contains(url.origin())
        ? text
        : text.replaceAll(Pattern.quote(url.origin()) + "(?![\\w.:-])", Redactor.ANY);
  }

  /** The text with each placeholder shown as the mask. */
  public static String shown(String text) {
    return text.replace(Redactor.ANY, Redactor.MASK);
  }
}
