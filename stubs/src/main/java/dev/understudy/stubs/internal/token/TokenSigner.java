package dev.understudy.stubs.internal.token;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.stubs.internal.json.Json;
import java.security.GeneralSecurityException;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Signs the JSON Web Tokens of one server. It uses the keys in the settings under {@code
 * extended.jwt}, as WireMock's extension does, or else keys of its own making. Thread-safe.
 */
public final class TokenSigner {
  private static final Map<String, String> CURVES =
      Map.of(
          "ES256", "P-256",
          "ES384", "P-384",
          "ES512", "P-521",
          "EdDSA", "Ed25519",
          "Ed25519", "Ed25519");

  private final Supplier<Map<String, Object>> settings;

  public TokenSigner(Supplier<Map<String, Object>> settings) {
    this.settings = settings;
  }

  /** Makes the usual key now, since that may take a second. */
  public static void prepare() {
    SigningKey.generated("RSA");
  }

  public static boolean supports(String algorithm) {
    return algorithm.matches("[HRP]S(256|384|512)") || CURVES.containsKey(algorithm);
  }

  /**
   * Signs with the header's {@code alg}, which must be {@linkplain #supports supported}.
   *
   * @param secret the key for HMAC, if the caller has shown one
   */
  public String sign(Map<String, Object> header, String claims, @Nullable String secret) {
    String algorithm = String.valueOf(header.get("alg"));
    SigningKey key = algorithm.startsWith("HS") ? null : key(algorithm);
    Map<String, Object> fields = new LinkedHashMap<>(header);
    if (key != null) {
      fields.put("kid", key.id());
    }
    String input =
        encode(Json.write(fields).getBytes(UTF_8)) + "." + encode(claims.getBytes(UTF_8));
    byte[] bytes = input.getBytes(US_ASCII);
    return input + "." + (key == null ? mac(algorithm, bytes, secret) : key.sign(algorithm, bytes));
  }

  /**
   * The public key that verifies an algorithm, as a key set lists it.
   *
   * @param only whether to say that it is for this algorithm only
   */
  public Map<String, Object> publicKey(String algorithm, boolean only) {
    Map<String, Object> jwk = key(algorithm).toJwk();
    if (only) {
      jwk.put("alg", algorithm);
    }
    return jwk;
  }

  /** An algorithm for the keys on this curve. */
  static Optional<String> algorithmOn(String curve) {
    return CURVES.keySet().stream().filter(name -> curve.equals(CURVES.get(name))).findFirst();
  }

  private SigningKey key(String algorithm) {
    String type = CURVES.getOrDefault(algorithm, "RSA");
    String pem = type.equals("RSA") ? setting("rs256PrivateKey") : null;
    return pem == null
        ? SigningKey.generated(type)
        : SigningKey.rsa(pem, setting("rs256PublicKeyId"));
  }

  private String mac(String algorithm, byte[] input, @Nullable String given) {
    String secret = given == null || given.isEmpty() ? setting("hs256Secret") : given;
    // Without a secret that the caller shares, nobody can verify the token.
    byte[] key = (secret == null ? UUID.randomUUID().toString() : secret).getBytes(UTF_8);
    try {
      // Nimbus refuses the short secrets that tests use.
      Mac mac = Mac.getInstance("HmacSHA" + algorithm.substring(2));
      mac.init(new SecretKeySpec(key, mac.getAlgorithm()));
      return encode(mac.doFinal(input));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("Signing with " + algorithm + " failed", e);
    }
  }

  private @Nullable String setting(String name) {
    return settings.get().get("extended") instanceof Map<?, ?> extended
            && extended.get("jwt") instanceof Map<?, ?> jwt
            && jwt.get(name) instanceof String value
            && !value.isEmpty()
        ? value
        : null;
  }

  static String encode(byte[] bytes) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }
}
