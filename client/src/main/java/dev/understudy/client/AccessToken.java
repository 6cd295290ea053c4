package dev.understudy.client;

import dev.understudy.client.internal.Timeouts;
import dev.understudy.http.internal.protocol.HttpSyntax;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A bearer token, and how long it lasts. */
public final class AccessToken {
  private final String value;
  private final @Nullable Duration lifetime;

  private AccessToken(String value, @Nullable Duration lifetime) {
    if (value.isBlank() || !HttpSyntax.isOneLine(value)) {
      throw new IllegalArgumentException(
          "A token must be one line of text; strip() one that is read from a file");
    }
    this.value = value;
    this.lifetime = lifetime;
  }

  /** Creates one that is used until a server refuses it. */
  public static AccessToken of(String value) {
    return new AccessToken(value, null);
  }

  /** Creates one that lasts this long from when it was asked for. */
  public static AccessToken of(String value, Duration lifetime) {
    return new AccessToken(value, Timeouts.checked("token's lifetime", lifetime));
  }

  /** The token itself. */
  public String value() {
    return value;
  }

  /** How long it lasts, if that is known. */
  public Optional<Duration> lifetime() {
    return Optional.ofNullable(lifetime);
  }

  /** Never shows the token. */
  @Override
  public String toString() {
    return "a token" + (lifetime == null ? "" : " for " + HttpSyntax.describe(lifetime));
  }
}
