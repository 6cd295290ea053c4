package dev.understudy.stubs.internal.token;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.OctetKeyPair;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.jose.util.Base64URL;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.interfaces.RSAPrivateCrtKey;
import java.security.interfaces.RSAPublicKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.RSAPublicKeySpec;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A key pair that signs tokens. The only class that uses Nimbus, which loads with it. */
final class SigningKey {
  /**
   * An RSA key takes up to a second to make, and a caller may keep a key set for longer than one
   * server runs. So there is one key of each type for the process, which never leaves its memory.
   */
  private static final Map<String, SigningKey> GENERATED = new ConcurrentHashMap<>();

  private final JWK listed;
  private final PrivateKey key;

  private SigningKey(JWK listed, PrivateKey key) {
    this.listed = listed;
    this.key = key;
  }

  /** The key of a type: {@code RSA}, or a curve's name. The first call may take a second. */
  static SigningKey generated(String type) {
    return GENERATED.computeIfAbsent(type, SigningKey::generate);
  }

  private static SigningKey generate(String type) {
    try {
      if (type.equals("RSA")) {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
        generator.initialize(2048);
        return withPublicHalf(generator.generateKeyPair().getPrivate(), null);
      } else if (type.equals("Ed25519")) {
        KeyPair pair = KeyPairGenerator.getInstance(type).generateKeyPair();
        byte[] encoded = pair.getPublic().getEncoded();
        Base64URL point =
            Base64URL.encode(Arrays.copyOfRange(encoded, encoded.length - 32, encoded.length));
        return new SigningKey(
            new OctetKeyPair.Builder(Curve.Ed25519, point)
                .keyUse(KeyUse.SIGNATURE)
                .keyIDFromThumbprint()
                .build(),
            pair.getPrivate());
      }
      ECKey pair =
          new ECKeyGenerator(Curve.parse(type))
              .keyUse(KeyUse.SIGNATURE)
              .keyIDFromThumbprint(true)
              .generate();
      return new SigningKey(pair.toPublicJWK(), pair.toPrivateKey());
    } catch (GeneralSecurityException | JOSEException e) {
      throw new IllegalStateException("No " + type + " key can be made", e);
    }
  }

  /** An RSA key in PKCS #8, under any PEM label. Without an ID it goes by its thumbprint. */
  static SigningKey rsa(String pem, @Nullable String id) {
    try {
      byte[] encoded = Base64.getMimeDecoder().decode(pem.replaceAll("-----[A-Z ]++-----", ""));
      return withPublicHalf(
          KeyFactory.getInstance("RSA").generatePrivate(new PKCS8EncodedKeySpec(encoded)), id);
    } catch (GeneralSecurityException | JOSEException | IllegalArgumentException e) {
      throw new IllegalStateException(
          "The setting extended.jwt.rs256PrivateKey must be an RSA key in PKCS #8", e);
    }
  }

  private static SigningKey withPublicHalf(PrivateKey key, @Nullable String id)
      throws GeneralSecurityException, JOSEException {
    if (!(key instanceof RSAPrivateCrtKey rsa)) {
      throw new InvalidKeyException("The key lacks its public exponent");
    }
    RSAPublicKey open =
        (RSAPublicKey)
            KeyFactory.getInstance("RSA")
                .generatePublic(new RSAPublicKeySpec(rsa.getModulus(), rsa.getPublicExponent()));
    RSAKey.Builder listed = new RSAKey.Builder(open).keyUse(KeyUse.SIGNATURE);
    return new SigningKey(
        (id == null ? listed.keyIDFromThumbprint() : listed.keyID(id)).build(), key);
  }

  String id() {
    return listed.getKeyID();
  }

  /** The public half, as a key set lists it. */
  Map<String, Object> toJwk() {
    return new TreeMap<>(listed.toJSONObject());
  }

  /** The signature in Base64url. */
  String sign(String algorithm, byte[] input) {
    JWSHeader header = new JWSHeader(JWSAlgorithm.parse(algorithm));
    try {
      if (listed instanceof ECKey curve) {
        return new ECDSASigner(key, curve.getCurve()).sign(header, input).toString();
      } else if (listed instanceof RSAKey) {
        return new RSASSASigner(key).sign(header, input).toString();
      }
      // Nimbus would need another library for this one.
      Signature signature = Signature.getInstance("Ed25519");
      signature.initSign(key);
      signature.update(input);
      return Base64URL.encode(signature.sign()).toString();
    } catch (GeneralSecurityException | JOSEException e) {
      throw new IllegalStateException("Signing with " + algorithm + " failed", e);
    }
  }
}
