package dev.understudy.client.internal.auth;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.text.PercentEncoding;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The answers to one Digest challenge (RFC 7616, section 3.4). Text here has one character for each
 * byte, as headers do.
 */
final class DigestSession {
  /** Weakest first. */
  private static final List<String> ALGORITHMS = List.of("MD5", "SHA-256", "SHA-512-256");

  private static final String SESSION = "-SESS";

  private final AuthChallenge challenge;
  private final String user;
  private final String realm;
  private final String nonce;
  private final String clientNonce;
  private final String protection;
  private final String secret;
  private final AtomicInteger count = new AtomicInteger();

  DigestSession(AuthChallenge challenge, String user, String password, String clientNonce) {
    this.challenge = challenge;
    this.clientNonce = clientNonce;
    this.user = isUnicode() ? Normalizer.normalize(user, Normalizer.Form.NFC) : user;
    realm = challenge.parameters().getOrDefault("realm", "");
    nonce = challenge.parameters().getOrDefault("nonce", "");
    protection = requireNonNull(protection(challenge));
    String plain =
        hash(
            octets(this.user),
            realm,
            octets(isUnicode() ? Normalizer.normalize(password, Normalizer.Form.NFC) : password));
    secret = algorithm(challenge).endsWith(SESSION) ? hash(plain, nonce, clientNonce) : plain;
  }

  /** Higher is better; negative if the challenge cannot be answered. */
  static int strength(AuthChallenge challenge) {
    return !challenge.parameters().containsKey("nonce") || protection(challenge) == null
        ? -1
        : ALGORITHMS.indexOf(algorithm(challenge).replace(SESSION, ""));
  }

  private static String algorithm(AuthChallenge challenge) {
    return challenge.parameters().getOrDefault("algorithm", "MD5").toUpperCase(Locale.ROOT);
  }

  /** The quality of protection to use: empty for RFC 2069, and null if none is known. */
  private static @Nullable String protection(AuthChallenge challenge) {
    String offered = challenge.parameters().getOrDefault("qop", "");
    List<String> options =
        Arrays.stream(offered.toLowerCase(Locale.ROOT).split(",")).map(String::trim).toList();
    return offered.isBlank()
        ? ""
        : Stream.of("auth", "auth-int").filter(options::contains).findFirst().orElse(null);
  }

  boolean answers(AuthChallenge other) {
    return challenge.equals(other);
  }

  boolean wasStale() {
    return challenge.isSet("stale");
  }

  boolean coversBody() {
    return protection.equals("auth-int");
  }

  /** The same challenge with another nonce; empty if it is this one's. */
  Optional<AuthChallenge> challengeWith(String nextNonce) {
    Map<String, String> parameters = new LinkedHashMap<>(challenge.parameters());
    parameters.put("nonce", nextNonce);
    return nextNonce.equals(nonce)
        ? Optional.empty()
        : Optional.of(new AuthChallenge(challenge.scheme(), "", parameters));
  }

  String authorization(String method, String target, byte[] bodyHash) {
    String number = HexFormat.of().toHexDigits(count.incrementAndGet());
    String request =
        coversBody()
            ? hash(method, target, HexFormat.of().formatHex(bodyHash))
            : hash(method, target);
    String response =
        protection.isEmpty()
            ? hash(secret, nonce, request)
            : hash(secret, nonce, number, clientNonce, protection, request);
    StringJoiner header =
        new StringJoiner(", ", "Digest ", "")
            .add(userParameter())
            .add("realm=" + HttpSyntax.quote(realm))
            .add("nonce=" + HttpSyntax.quote(nonce))
            .add("uri=" + HttpSyntax.quote(target))
            .add("response=" + HttpSyntax.quote(response));
    Optional.ofNullable(challenge.parameters().get("algorithm"))
        .ifPresent(name -> header.add("algorithm=" + name));
    Optional.ofNullable(challenge.parameters().get("opaque"))
        .ifPresent(opaque -> header.add("opaque=" + HttpSyntax.quote(opaque)));
    if (!protection.isEmpty()) {
      header.add("qop=" + protection).add("nc=" + number);
    }
    if (!protection.isEmpty() || algorithm(challenge).endsWith(SESSION)) {
      header.add("cnonce=" + HttpSyntax.quote(clientNonce));
    }
    return header.toString();
  }

  private String userParameter() {
    if (challenge.isSet("userhash")) {
      return "username=" + HttpSyntax.quote(hash(octets(user), realm)) + ", userhash=true";
    }
    // A server that names no charset predates the username* parameter.
    return isUnicode() && !octets(user).equals(user)
        ? "username*=UTF-8''" + PercentEncoding.encode(user)
        : "username=" + HttpSyntax.quote(octets(user));
  }

  private boolean isUnicode() {
    return "UTF-8".equalsIgnoreCase(challenge.parameters().get("charset"));
  }

  private static String octets(String text) {
    return new String(text.getBytes(UTF_8), ISO_8859_1);
  }

  private String hash(String... parts) {
    return HexFormat.of().formatHex(newHash().digest(String.join(":", parts).getBytes(ISO_8859_1)));
  }

  MessageDigest newHash() {
    String name = algorithm(challenge).replace(SESSION, "").replace("512-256", "512/256");
    try {
      return MessageDigest.getInstance(name);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(
          "Digest authentication needs " + name + ", which this JVM lacks", e);
    }
  }
}
