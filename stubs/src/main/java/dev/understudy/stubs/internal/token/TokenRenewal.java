package dev.understudy.stubs.internal.token;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.Limits;
import dev.understudy.http.internal.redact.UnsignedJwt;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.stubs.internal.json.Json;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Signs the recorded tokens of one answer, with fresh times. Not thread-safe. */
final class TokenRenewal {
  private static final List<String> TIMES = List.of("iat", "nbf", "exp", "auth_time");

  /** OpenID Connect's claims that hold a hash, and the parameter that each is a hash of. */
  private static final Map<String, String> HASHES =
      Map.of("at_hash", "access_token", "c_hash", "code", "s_hash", "state");

  /** These describe the service's key. */
  private static final List<String> KEY_HINTS =
      List.of("jku", "jwk", "x5c", "x5t", "x5t#S256", "x5u");

  /** As in {@code "expires_at": 1700000000}, which repeats a token's time beside it. */
  private static final Pattern EPOCH_MEMBER =
      Pattern.compile(
          "(?i)(\"\\w{0,30}?(?:exp|before|issued)\\w{0,30}+\"\\s*+:\\s*+\"?)(\\d{10})(?=(000)?\\b)");

  private final TokenSigner signer;
  private final long seconds;
  private final UnaryOperator<String> edit;
  private final @Nullable String clientSecret;
  private final Map<String, String> signed = new HashMap<>();
  private final Map<String, String> times = new HashMap<>();

  /**
   * Prepares for one answer.
   *
   * @param seconds how long ago it was recorded
   * @param edit what replay changes in the answer's JSON, to be changed in the claims too
   */
  TokenRenewal(
      TokenSigner signer, long seconds, UnaryOperator<String> edit, @Nullable String clientSecret) {
    this.signer = signer;
    this.seconds = seconds;
    this.edit = edit;
    this.clientSecret = clientSecret;
  }

  /** A header value or a body, with its tokens signed. */
  String in(String text) {
    String renewed = UnsignedJwt.PATTERN.matcher(text).replaceAll(token -> signOnce(token, text));
    return times.isEmpty()
        ? renewed
        : EPOCH_MEMBER
            .matcher(renewed)
            .replaceAll(found -> "$1" + times.getOrDefault(found.group(2), found.group(2)));
  }

  /** A token that stands in two places, or is hashed into another, must be the same each time. */
  private String signOnce(MatchResult token, String text) {
    // Also ends the recursion of a token that would hold its own hash.
    if (signed.putIfAbsent(token.group(), token.group()) == null) {
      try {
        signed.put(token.group(), sign(token, text));
      } catch (IllegalArgumentException edited) {
        // It is no token after all, and stays as the stub has it.
      }
    }
    return signed.getOrDefault(token.group(), token.group());
  }

  private String sign(MatchResult token, String text) {
    Map<String, Object> header = members(decode(token.group(1)));
    Map<String, Object> claims = members(edit.apply(decode(token.group(2))));
    header.keySet().removeAll(KEY_HINTS);
    if (!TokenSigner.supports(String.valueOf(header.get("alg")))) {
      header.put("alg", "RS256");
    }
    for (String name : TIMES) {
      if (claims.get(name) instanceof Number time && time.longValue() > 0) {
        claims.put(name, time.longValue() + seconds);
        times.put(Long.toString(time.longValue()), Long.toString(time.longValue() + seconds));
      }
    }
    String algorithm = String.valueOf(header.get("alg"));
    HASHES.forEach(
        (claim, name) ->
            claims.computeIfPresent(
                claim,
                (same, old) ->
                    parameter(name, text).map(value -> hash(value, algorithm)).orElse(null)));
    return signer.sign(header, Json.write(claims), clientSecret);
  }

  /** A value as the caller gets it, from JSON, a URL or a form that posts itself. */
  private Optional<String> parameter(String name, String text) {
    Matcher found =
        Pattern.compile(
                "\""
                    + name
                    + "\"(?:\\s*+:\\s*+|\\s++value=)\"([^\"]*+)|(?:^|[?#&])"
                    + name
                    + "=([^&#\\s\"]*+)")
            .matcher(text);
    if (!found.find()) {
      return Optional.empty();
    }
    String value =
        found.group(1) == null
            ? PercentEncoding.decodeForm(found.group(2), UTF_8)
            : found.group(1).replace("\\/", "/");
    Matcher token = UnsignedJwt.PATTERN.matcher(value);
    return Optional.of(token.matches() ? signOnce(token, text) : value);
  }

  /** The left half of the hash that the algorithm uses (OpenID Connect Core, 3.1.3.6). */
  private static String hash(String value, String algorithm) {
    String bits = algorithm.startsWith("Ed") ? "512" : algorithm.substring(2);
    try {
      byte[] hash = MessageDigest.getInstance("SHA-" + bits).digest(value.getBytes(UTF_8));
      return TokenSigner.encode(Arrays.copyOf(hash, hash.length / 2));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  static String decode(String part) {
    return new String(Base64.getUrlDecoder().decode(part), UTF_8);
  }

  /** The members of a JSON object, in a map that can be changed. */
  static Map<String, Object> members(String json) {
    Map<String, Object> members = new LinkedHashMap<>();
    if (Json.readStrict(json, Limits.defaults()) instanceof Map<?, ?> object) {
      object.forEach((name, value) -> members.put(name.toString(), value));
    }
    return members;
  }
}
