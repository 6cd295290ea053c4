package dev.understudy.stubs;

import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.http.internal.redact.Secrets;
import java.util.List;
import java.util.TreeSet;

/**
 * Which values are kept out of recordings. Names are compared without case or punctuation, so
 * {@code api_key}, {@code apiKey} and {@code API-Key} are one. Instances are immutable.
 */
public final class Redaction {
  private static final Redaction DEFAULTS = new Redaction(SecretNames.DEFAULT);
  private static final Redaction NONE = new Redaction(SecretNames.NONE);

  private final SecretNames names;

  private Redaction(SecretNames names) {
    this.names = names;
  }

  /**
   * Credentials in headers, every cookie's value, and well-known fields such as {@code password}
   * and {@code access_token}.
   */
  public static Redaction defaults() {
    return DEFAULTS;
  }

  /** Nothing: recordings hold every secret that passes. */
  public static Redaction none() {
    return NONE;
  }

  /**
   * Returns a copy that also covers the headers, parameters, fields, elements and attributes with
   * these names.
   */
  public Redaction with(String... names) {
    return new Redaction(this.names.with(checked(names)));
  }

  /**
   * Returns a copy that leaves alone the headers, cookies, parameters, fields, elements and
   * attributes with these names.
   */
  public Redaction except(String... names) {
    return new Redaction(this.names.except(checked(names)));
  }

  private static List<String> checked(String... names) {
    for (String name : names) {
      if (Secrets.normalize(name).isEmpty()) {
        throw new IllegalArgumentException(
            "A name to redact or keep needs a letter or digit, unlike '"
                + HttpSyntax.printable(name)
                + "'");
      }
    }
    return List.of(names);
  }

  SecretNames names() {
    return names;
  }

  @Override
  public String toString() {
    return (names.wellKnown() ? "well-known secrets" : "no secrets")
        + (names.added().isEmpty() ? "" : " with " + new TreeSet<>(names.added()))
        + (names.kept().isEmpty() ? "" : " except " + new TreeSet<>(names.kept()));
  }
}
