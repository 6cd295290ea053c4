package dev.understudy.http;

import dev.understudy.http.internal.protocol.HttpDates;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.redact.Secrets;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An immutable cookie (RFC 6265). The value is kept as it stands in the header, neither decoded nor
 * unquoted. A cookie from a request has only a name and a value.
 */
public final class Cookie {
  private final String name;
  private final String value;

  /** The attributes as written; those without a value, such as Secure, have empty text. */
  private final Headers attributes;

  Cookie(String name, String value, Headers attributes) {
    this.name = name;
    this.value = value;
    this.attributes = attributes;
  }

  /**
   * Creates a cookie without attributes.
   *
   * @throws IllegalArgumentException if the name is not a token, or the value holds a semicolon or
   *     anything but printable ASCII
   */
  public static Cookie of(String name, String value) {
    return new Cookie(
        HttpSyntax.checkToken("cookie name", name),
        checked("value of cookie " + name, value),
        Headers.empty());
  }

  /** Reads a {@code Set-Cookie} value as browsers do; empty if it has no {@code name=value}. */
  public static Optional<Cookie> parse(String setCookie) {
    return CookieParser.parseResponseHeader(setCookie);
  }

  private static String checked(String what, String text) {
    if (text.chars().anyMatch(c -> c < ' ' || c > '~' || c == ';')) {
      throw new IllegalArgumentException(
          "The " + what + " may hold only printable ASCII without semicolons; encode it first");
    }
    return text;
  }

  /** The name. */
  public String name() {
    return name;
  }

  /** The value. */
  public String value() {
    return value;
  }

  /** The domain, in lower case and without a leading dot. */
  public Optional<String> domain() {
    return last(
        "Domain",
        text ->
            Optional.of(text.replaceFirst("^\\.", "").toLowerCase(Locale.ROOT))
                .filter(domain -> !domain.isEmpty()));
  }

  /** The path, if it starts with a slash. */
  public Optional<String> path() {
    return last("Path", Optional::of).filter(path -> path.startsWith("/"));
  }

  /** How long it lives, which overrules {@link #expires()}. Zero or less removes the cookie. */
  public Optional<Duration> maxAge() {
    return last("Max-Age", CookieParser::parseMaxAge);
  }

  /** When it ends. */
  public Optional<Instant> expires() {
    return last("Expires", HttpDates::parse);
  }

  /** {@code Strict}, {@code Lax} or {@code None}, as written. */
  public Optional<String> sameSite() {
    return last("SameSite", Optional::of);
  }

  /** Whether it travels over HTTPS only. */
  public boolean isSecure() {
    return attributes.contains("Secure");
  }

  /** Whether it is hidden from scripts. */
  public boolean isHttpOnly() {
    return attributes.contains("HttpOnly");
  }

  private <T> Optional<T> last(String attribute, Function<String, Optional<T>> parser) {
    return attributes.all(attribute).stream()
        .flatMap(text -> parser.apply(text).stream())
        .reduce((first, last) -> last);
  }

  /** Returns a copy for this domain and its subdomains. */
  public Cookie withDomain(String domain) {
    return with("Domain", domain);
  }

  /** Returns a copy for this path and those below it. */
  public Cookie withPath(String path) {
    return with("Path", path);
  }

  /** Returns a copy that lives this long, in whole seconds. */
  public Cookie withMaxAge(Duration maxAge) {
    return with("Max-Age", Long.toString(maxAge.toSeconds()));
  }

  /** Returns a copy that ends at this time. */
  public Cookie withExpires(Instant expires) {
    return with("Expires", HttpDates.format(expires));
  }

  /** Returns a copy with {@code Strict}, {@code Lax} or {@code None}. */
  public Cookie withSameSite(String sameSite) {
    return with("SameSite", sameSite);
  }

  /** Returns a copy with or without {@code Secure}. */
  public Cookie withSecure(boolean secure) {
    return secure ? with("Secure", "") : new Cookie(name, value, attributes.without("Secure"));
  }

  /** Returns a copy with or without {@code HttpOnly}. */
  public Cookie withHttpOnly(boolean httpOnly) {
    return httpOnly
        ? with("HttpOnly", "")
        : new Cookie(name, value, attributes.without("HttpOnly"));
  }

  private Cookie with(String attribute, String text) {
    return new Cookie(
        name, value, attributes.with(attribute, checked(attribute + " of cookie " + name, text)));
  }

  /** The value of a {@code Set-Cookie} header that sets this cookie. */
  public String toHeader() {
    return render(value);
  }

  private String render(String shownValue) {
    StringBuilder out = new StringBuilder(name).append('=').append(shownValue);
    attributes.forEach(
        (key, text) -> out.append("; ").append(key).append(text.isEmpty() ? "" : "=" + text));
    return out.toString();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Cookie that
        && name.equals(that.name)
        && value.equals(that.value)
        && attributes.equals(that.attributes);
  }

  @Override
  public int hashCode() {
    return Objects.hash(name, value, attributes);
  }

  /** The header's text with the value masked. */
  @Override
  public String toString() {
    return render(Secrets.MASK);
  }
}
