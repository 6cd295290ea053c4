package dev.understudy.transport.tls;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;

/** Decrypts private keys. Object identifiers are written as the hex of their DER content. */
final class KeyDecryption {
  private record CipherKind(String algorithm, int keyBytes) {}

  private record Pbes1Scheme(String digest, String cipher) {}

  private static final String PBES2 = "2a864886f70d01050d";
  private static final String PBKDF2 = "2a864886f70d01050c";

  /** By OpenSSL's names, without the mode. */
  private static final Map<String, CipherKind> CIPHERS =
      Map.of(
          "AES-128", new CipherKind("AES", 16),
          "AES-192", new CipherKind("AES", 24),
          "AES-256", new CipherKind("AES", 32),
          "DES-EDE3", new CipherKind("DESede", 24),
          "DES", new CipherKind("DES", 8),
          "BF", new CipherKind("Blowfish", 16),
          "RC2", new CipherKind("RC2", 16),
          "RC2-64", new CipherKind("RC2", 8));

  private static final Map<String, String> PBES2_CIPHERS =
      Map.of(
          "608648016503040102", "AES-128",
          "608648016503040116", "AES-192",
          "60864801650304012a", "AES-256",
          "2a864886f70d0307", "DES-EDE3",
          "2b0e030207", "DES");

  private static final Map<String, String> PBKDF2_DIGESTS =
      Map.of(
          "2a864886f70d0207", "SHA1",
          "2a864886f70d0208", "SHA224",
          "2a864886f70d0209", "SHA256",
          "2a864886f70d020a", "SHA384",
          "2a864886f70d020b", "SHA512");

  private static final Map<String, Pbes1Scheme> PBES1_SCHEMES =
      Map.of(
          "2a864886f70d010503", new Pbes1Scheme("MD5", "DES"),
          "2a864886f70d010506", new Pbes1Scheme("MD5", "RC2-64"),
          "2a864886f70d01050a", new Pbes1Scheme("SHA-1", "DES"),
          "2a864886f70d01050b", new Pbes1Scheme("SHA-1", "RC2-64"));

  private KeyDecryption() {}

  /** Decrypts a PKCS #8 {@code EncryptedPrivateKeyInfo}. */
  static byte[] pkcs8(byte[] info, String password) throws GeneralSecurityException, IOException {
    String scheme = identifier(Der.item(info, 0));
    byte[] parameters = Der.item(Der.item(info, 0), 1);
    byte[] data = Der.content(Der.item(info, 1));
    if (scheme.equals(PBES2)) {
      return pbes2(Der.item(parameters, 0), Der.item(parameters, 1), data, password);
    } else if (PBES1_SCHEMES.containsKey(scheme)) {
      return pbes1(lookUp(PBES1_SCHEMES, scheme), parameters, data, password);
    }
    // The schemes of PKCS #12 are left to the JDK.
    EncryptedPrivateKeyInfo parsed = new EncryptedPrivateKeyInfo(info);
    Cipher cipher = Cipher.getInstance(parsed.getAlgName());
    cipher.init(
        Cipher.DECRYPT_MODE,
        SecretKeyFactory.getInstance("PBE").generateSecret(new PBEKeySpec(password.toCharArray())),
        parsed.getAlgParameters());
    return cipher.doFinal(data);
  }

  /**
   * RFC 8018, section 6.2. Java 17's own PBES2 takes only AES-128 and AES-256, and refuses
   * passwords outside ASCII.
   */
  private static byte[] pbes2(byte[] derivation, byte[] encryption, byte[] data, String password)
      throws GeneralSecurityException {
    if (!identifier(derivation).equals(PBKDF2)) {
      throw new NoSuchAlgorithmException();
    }
    // The salt, the iteration count, an optional key length and an optional digest.
    byte[] parameters = Der.item(derivation, 1);
    String digest = "SHA1";
    for (int i = 2; i <= 3; i++) {
      byte[] optional = Der.item(parameters, i);
      if (optional.length > 0 && optional[0] == Der.SEQUENCE) {
        digest = lookUp(PBKDF2_DIGESTS, identifier(optional));
      }
    }
    String cipher = lookUp(PBES2_CIPHERS, identifier(encryption));
    PBEKeySpec spec =
        new PBEKeySpec(
            password.toCharArray(),
            Der.content(Der.item(parameters, 0)),
            Der.intContent(Der.item(parameters, 1)),
            8 * lookUp(CIPHERS, cipher).keyBytes);
    byte[] key =
        SecretKeyFactory.getInstance("PBKDF2WithHmac" + digest).generateSecret(spec).getEncoded();
    return decrypt(cipher, "CBC", key, Der.content(Der.item(encryption, 1)), data);
  }

  /** RFC 8018, section 6.1. The JDK has only its MD5 and DES variant. */
  private static byte[] pbes1(Pbes1Scheme scheme, byte[] parameters, byte[] data, String password)
      throws GeneralSecurityException {
    MessageDigest digest = MessageDigest.getInstance(scheme.digest);
    digest.update(password.getBytes(UTF_8));
    byte[] derived = digest.digest(Der.content(Der.item(parameters, 0)));
    for (int left = Der.intContent(Der.item(parameters, 1)); left > 1; left--) {
      derived = digest.digest(derived);
    }
    return decrypt(scheme.cipher, "CBC", derived, Arrays.copyOfRange(derived, 8, 16), data);
  }

  /** Decrypts OpenSSL's traditional format, given the parts of its {@code DEK-Info} header. */
  static byte[] traditional(String cipher, String mode, String hexIv, byte[] data, String password)
      throws GeneralSecurityException {
    byte[] iv = HexFormat.of().parseHex(hexIv);
    // OpenSSL's EVP_BytesToKey, with MD5, one round, and the start of the IV as the salt.
    MessageDigest md5 = MessageDigest.getInstance("MD5");
    byte[] key = new byte[32];
    for (int filled = 0; filled < key.length; filled += 16) {
      md5.update(key, 0, filled);
      md5.update(password.getBytes(UTF_8));
      md5.update(Arrays.copyOf(iv, 8));
      md5.digest(key, filled, 16);
    }
    return decrypt(cipher, mode, key, iv, data);
  }

  private static byte[] decrypt(String name, String mode, byte[] key, byte[] iv, byte[] data)
      throws GeneralSecurityException {
    CipherKind kind = lookUp(CIPHERS, name);
    String padding = mode.equals("CBC") ? "PKCS5Padding" : "NoPadding";
    Cipher cipher = Cipher.getInstance(kind.algorithm + "/" + mode + "/" + padding);
    cipher.init(
        Cipher.DECRYPT_MODE,
        new SecretKeySpec(key, 0, kind.keyBytes, kind.algorithm),
        new IvParameterSpec(iv));
    return cipher.doFinal(data);
  }

  private static String identifier(byte[] algorithm) {
    return Der.hexContent(Der.item(algorithm, 0));
  }

  private static <T> T lookUp(Map<String, T> known, String key) throws NoSuchAlgorithmException {
    T found = known.get(key);
    if (found == null) {
      throw new NoSuchAlgorithmException(key);
    }
    return found;
  }
}
