package dev.understudy.contracts.internal.openapi;

import dev.understudy.http.Request;
import java.util.Optional;

/**
 * Where a security scheme expects a credential. Any value is accepted.
 *
 * @param in {@code header}, {@code query} or {@code cookie}
 * @param scheme the word that an {@code Authorization} header starts with, or empty text
 */
record CredentialSpec(String in, String name, String scheme) {
  static CredentialSpec authorization(String scheme) {
    return new CredentialSpec("header", "Authorization", scheme);
  }

  boolean isIn(Request request) {
    Optional<String> value =
        switch (in) {
          case "query" -> request.query(name);
          case "cookie" -> request.cookie(name).map(cookie -> cookie.value());
          default -> request.header(name);
        };
    String prefix = scheme.isEmpty() ? "" : scheme + " ";
    return value
        .filter(text -> text.length() > prefix.length())
        .filter(text -> text.regionMatches(true, 0, prefix, 0, prefix.length()))
        .isPresent();
  }

  @Override
  public String toString() {
    return in + " " + name + (scheme.isEmpty() ? "" : " with " + scheme);
  }
}
