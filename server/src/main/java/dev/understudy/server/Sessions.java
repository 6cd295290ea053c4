package dev.understudy.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Cookie;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.server.internal.SessionCookie;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.CompletionStage;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * The filter that keeps a {@link Session} in a cookie signed with HMAC-SHA256. The cookie is {@code
 * HttpOnly} and {@code SameSite=Lax}, and {@code Secure} over HTTPS. Its expiry is signed too, and
 * counts from the last save. Immutable.
 */
public final class Sessions implements Filter {
  private static final String ALGORITHM = "HmacSHA256";
  private static final int SHORTEST_SECRET = 32;
  private static final int FEWEST_DIFFERENT_CHARACTERS = 10;
  private static final int LARGEST_COOKIE = 4096;

  private final SecretKeySpec key;
  private final String name;
  private final Duration maxAge;
  private final boolean alwaysSecure;
  private final Clock clock;

  private Sessions(
      SecretKeySpec key, String name, Duration maxAge, boolean alwaysSecure, Clock clock) {
    this.key = key;
    this.name = name;
    this.maxAge = maxAge;
    this.alwaysSecure = alwaysSecure;
    this.clock = clock;
  }

  private static Sessions withKey(byte[] key) {
    return new Sessions(
        new SecretKeySpec(key, ALGORITHM),
        "session",
        Duration.ofHours(12),
        false,
        Clock.systemUTC());
  }

  /**
   * Signs with a secret, which every instance of the application shares.
   *
   * @throws IllegalArgumentException if it has under 32 characters, or under 10 different ones
   */
  public static Sessions signedWith(String secret) {
    if (secret.length() < SHORTEST_SECRET
        || secret.chars().distinct().count() < FEWEST_DIFFERENT_CHARACTERS) {
      throw new IllegalArgumentException(
          "The session secret could be guessed; it needs at least "
              + SHORTEST_SECRET
              + " random characters, such as `openssl rand -base64 32` prints");
    }
    return withKey(secret.getBytes(UTF_8));
  }

  /**
   * Signs with a new random secret, so that no session outlives this object: for tests and
   * development.
   */
  public static Sessions temporary() {
    byte[] key = new byte[SHORTEST_SECRET];
    new SecureRandom().nextBytes(key);
    return withKey(key);
  }

  /** Returns a copy with another name for the cookie than {@code session}. */
  public Sessions withCookieName(String name) {
    return new Sessions(
        key, HttpSyntax.checkToken("cookie name", name), maxAge, alwaysSecure, clock);
  }

  /** Returns a copy whose sessions last this long instead of 12 hours. */
  public Sessions withMaxAge(Duration maxAge) {
    if (maxAge.toSeconds() < 1 || maxAge.toDays() > 400) {
      throw new IllegalArgumentException(
          "A session lasts from a second to the 400 days that browsers allow, unlike " + maxAge);
    }
    return new Sessions(key, name, maxAge, alwaysSecure, clock);
  }

  /**
   * Returns a copy that marks the cookie {@code Secure} over plain HTTP too, as is right behind a
   * proxy that ends TLS.
   */
  public Sessions withAlwaysSecure(boolean alwaysSecure) {
    return new Sessions(key, name, maxAge, alwaysSecure, clock);
  }

  /** Returns a copy that judges expiry by this clock. */
  public Sessions withClock(Clock clock) {
    return new Sessions(key, name, maxAge, alwaysSecure, clock);
  }

  /**
   * The cookie that gives its bearer this session.
   *
   * @throws IllegalArgumentException if it would be over the 4096 bytes that browsers keep
   */
  public Cookie cookie(Session session) {
    boolean removes = session.toMap().isEmpty();
    String value =
        removes ? "" : sign(SessionCookie.unsigned(session.toMap(), clock.instant().plus(maxAge)));
    if (name.length() + value.length() > LARGEST_COOKIE) {
      throw new IllegalArgumentException(
          session
              + " needs a cookie of "
              + value.length()
              + " bytes, and browsers drop those over "
              + LARGEST_COOKIE
              + "; keep only a key to the data in it");
    }
    return Cookie.of(name, value)
        .withPath("/")
        .withMaxAge(removes ? Duration.ZERO : maxAge)
        .withHttpOnly(true)
        .withSameSite("Lax")
        .withSecure(alwaysSecure);
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    Session session =
        request.attribute(SessionCookie.GIVEN).map(Session::new).orElseGet(() -> received(request));
    return ResponseStages.map(
        Futures.call(next, request.withAttribute(Session.RECEIVED, session)),
        response ->
            response
                .attribute(Session.SAVED)
                .map(
                    saved ->
                        response.withCookie(
                            cookie(saved)
                                .withSecure(
                                    alwaysSecure || request.url().scheme().equals("https"))))
                .orElse(response));
  }

  private Session received(Request request) {
    return request.cookies().stream()
        .filter(cookie -> cookie.name().equals(name))
        .map(Cookie::value)
        .filter(this::isGenuine)
        .flatMap(value -> SessionCookie.parse(value, clock.instant()).stream())
        .findFirst()
        .map(Session::new)
        .orElse(Session.empty());
  }

  private boolean isGenuine(String value) {
    int dot = value.lastIndexOf('.');
    return dot > 0
        && MessageDigest.isEqual(
            sign(value.substring(0, dot)).getBytes(UTF_8), value.getBytes(UTF_8));
  }

  private String sign(String text) {
    try {
      Mac mac = Mac.getInstance(ALGORITHM);
      mac.init(key);
      return text + "." + SessionCookie.encode(mac.doFinal((name + "=" + text).getBytes(UTF_8)));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("Every JVM has " + ALGORITHM, e);
    }
  }
}
