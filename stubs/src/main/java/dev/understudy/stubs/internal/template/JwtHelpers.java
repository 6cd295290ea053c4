package dev.understudy.stubs.internal.template;

import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.token.TokenSigner;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Date;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The helpers of WireMock's JWT extension, with its defaults. */
final class JwtHelpers {
  private static final Pattern MAX_AGE =
      Pattern.compile("(?i)(-?\\d{1,9}) (second|minute|hour|day)s?");

  private final TokenSigner signer;

  JwtHelpers(TokenSigner signer) {
    this.signer = signer;
  }

  void addTo(Map<String, HelperFunction> helpers) {
    helpers.put("jwt", this::token);
    helpers.put("jwks", call -> keySet(call.option("alg", "RS256")));
    helpers.put("claims", JwtHelpers::list);
    helpers.put("claimsObject", call -> new LinkedHashMap<>(call.hash));
  }

  private String token(HelperCall call) {
    String algorithm = call.option("alg", "HS256");
    if (!TokenSigner.supports(algorithm)) {
      throw new HelperArgumentException("jwt cannot sign with " + algorithm);
    }
    Instant now = Instant.now();
    Map<String, Object> claims =
        Json.object(
            "iss", "wiremock",
            "aud", "wiremock.io",
            "sub", "user-123",
            "iat", now.getEpochSecond(),
            "exp", now.plus(maxAge(call.option("maxAge", "36500 days"))).getEpochSecond());
    call.hash.forEach(
        (name, value) -> {
          Object claim = claim(value);
          if (claim != null && !name.equals("alg") && !name.equals("maxAge")) {
            claims.put(name, claim);
          }
        });
    return signer.sign(Json.object("alg", algorithm, "typ", "JWT"), Json.write(claims), null);
  }

  private String keySet(String algorithm) {
    if (!TokenSigner.supports(algorithm) || algorithm.startsWith("HS")) {
      throw new HelperArgumentException("jwks has no public key for " + algorithm);
    }
    return Json.write(Map.of("keys", List.of(signer.publicKey(algorithm, true))));
  }

  private static Duration maxAge(String text) {
    Matcher age = MAX_AGE.matcher(text);
    if (!age.matches()) {
      throw new HelperArgumentException(
          "maxAge must be a whole number of seconds, minutes, hours or days, such as '12 days'");
    }
    return Duration.of(
        Long.parseLong(age.group(1)),
        ChronoUnit.valueOf(age.group(2).toUpperCase(Locale.ROOT) + "S"));
  }

  private static List<@Nullable Object> list(HelperCall call) {
    List<@Nullable Object> items = new ArrayList<>(Arrays.asList(call.params));
    if (call.hasSubject()) {
      items.add(0, call.subject);
    }
    return items;
  }

  /** A value as JSON has it. A date is a number of seconds. */
  private static @Nullable Object claim(@Nullable Object value) {
    if (value instanceof Date date) {
      return date.toInstant().getEpochSecond();
    } else if (value instanceof MultiValue) {
      return value.toString();
    } else if (value instanceof List<?> items) {
      return Arrays.asList(items.stream().map(JwtHelpers::claim).toArray());
    } else if (value instanceof Map<?, ?> members) {
      Map<String, @Nullable Object> copy = new LinkedHashMap<>();
      members.forEach((name, member) -> copy.put(String.valueOf(name), claim(member)));
      return copy;
    }
    return value == null || value instanceof Number || value instanceof Boolean
        ? value
        : value.toString();
  }
}
