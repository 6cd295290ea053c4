package dev.understudy.transport.tls;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.NoSuchProviderException;
import java.security.Provider;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/** Decrypts private keys. Object identifiers are written as the hex of their DER content. */
final class KeyDecryption {
  private record CipherKind(String algorithm, int keyBytes) {}

  private record Pbes1Scheme(String digest, String cipher) {}

  private static final String PBES2 = "2a864886f70d01050d";
  private static final String PBKDF2 = "2a864886f70d01050c";
  private static final String SCRYPT = "2b06010401da47040b";

  /** By OpenSSL's names, without the mode. */
  private static final Map<String, CipherKind> CIPHERS =
      Map.ofEntries(
          Map.entry("AES-128", new CipherKind("AES", 16)),
          Map.entry("AES-192", new CipherKind("AES", 24)),
          Map.entry("AES-256", new CipherKind("AES", 32)),
          Map.entry("DES-EDE3", new CipherKind("DESede", 24)),
          Map.entry("DES-EDE", new CipherKind("DESede", 16)),
          Map.entry("DES", new CipherKind("DES", 8)),
          Map.entry("BF", new CipherKind("Blowfish", 16)),
          Map.entry("RC2", new CipherKind("RC2", 16)),
          Map.entry("RC2-64", new CipherKind("RC2", 8)),
          Map.entry("RC2-40", new CipherKind("RC2", 5)),
          Map.entry("RC4", new CipherKind("RC4", 16)),
          Map.entry("RC4-40", new CipherKind("RC4", 5)),
          Map.entry("SM4", new CipherKind("SM4", 16)));

  private static final Map<String, String> PBES2_CIPHERS =
      Map.of(
          "608648016503040102", "AES-128",
          "608648016503040116", "AES-192",
          "60864801650304012a", "AES-256",
          "2a864886f70d0307", "DES-EDE3",
          "2b0e030207", "DES",
          "2a811ccf55016802", "SM4");

  private static final Map<String, String> PKCS12_CIPHERS =
      Map.of(
          "2a864886f70d010c0101", "RC4",
          "2a864886f70d010c0102", "RC4-40",
          "2a864886f70d010c0103", "DES-EDE3",
          "2a864886f70d010c0104", "DES-EDE",
          "2a864886f70d010c0105", "RC2",
          "2a864886f70d010c0106", "RC2-40");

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
  static byte[] pkcs8(byte[] info, String password) throws GeneralSecurityException {
    String scheme = identifier(Der.item(info, 0));
    byte[] parameters = Der.item(Der.item(info, 0), 1);
    byte[] data = Der.content(Der.item(info, 1));
    if (scheme.equals(PBES2)) {
      return pbes2(Der.item(parameters, 0), Der.item(parameters, 1), data, password);
    } else if (PBES1_SCHEMES.containsKey(scheme)) {
      return pbes1(lookUp(PBES1_SCHEMES, scheme), parameters, data, password);
    }
    String cipher = lookUp(PKCS12_CIPHERS, scheme);
    byte[] salt = Der.content(Der.item(parameters, 0));
    int rounds = Der.intContent(Der.item(parameters, 1));
    byte[] key = KeyDerivation.pkcs12(1, password, salt, rounds, lookUp(CIPHERS, cipher).keyBytes);
    return decrypt(cipher, "CBC", key, KeyDerivation.pkcs12(2, password, salt, rounds, 8), data);
  }

  /**
   * RFC 8018, section 6.2. Java 17's own PBES2 takes only AES-128 and AES-256, and refuses
   * passwords outside ASCII.
   */
  private static byte[] pbes2(byte[] derivation, byte[] encryption, byte[] data, String password)
      throws GeneralSecurityException {
    String cipher = lookUp(PBES2_CIPHERS, identifier(encryption));
    byte[] key = derive(derivation, password, lookUp(CIPHERS, cipher).keyBytes);
    return decrypt(cipher, "CBC", key, Der.content(Der.item(encryption, 1)), data);
  }

  private static byte[] derive(byte[] derivation, String password, int length)
      throws GeneralSecurityException {
    byte[] parameters = Der.item(derivation, 1);
    byte[] salt = Der.content(Der.item(parameters, 0));
    int cost = Der.intContent(Der.item(parameters, 1));
    if (identifier(derivation).equals(SCRYPT)) {
      int blockSize = Der.intContent(Der.item(parameters, 2));
      int lanes = Der.intContent(Der.item(parameters, 3));
      return KeyDerivation.scrypt(password, salt, cost, blockSize, lanes, length);
    } else if (!identifier(derivation).equals(PBKDF2)) {
      throw new NoSuchAlgorithmException();
    }
    // An optional key length and an optional digest follow.
    String digest = "SHA1";
    for (int i = 2; i <= 3; i++) {
      byte[] optional = Der.item(parameters, i);
      if (optional.length > 0 && optional[0] == Der.SEQUENCE) {
        digest = lookUp(PBKDF2_DIGESTS, identifier(optional));
      }
    }
    return KeyDerivation.pbkdf2(digest, password, salt, cost, length);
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
    byte[] secret = Arrays.copyOf(key, kind.keyBytes);
    if (name.equals("DES-EDE")) {
      secret = Arrays.copyOf(secret, 24); // The third key is the first again.
      System.arraycopy(secret, 0, secret, 16, 8);
    }
    SecretKeySpec spec = new SecretKeySpec(secret, kind.algorithm);
    Cipher cipher;
    if (kind.algorithm.equals("RC4")) {
      cipher = Cipher.getInstance("RC4");
      cipher.init(Cipher.DECRYPT_MODE, spec);
    } else {
      String full =
          kind.algorithm + "/" + mode + (mode.equals("CBC") ? "/PKCS5Padding" : "/NoPadding");
      cipher =
          name.equals("SM4") ? Cipher.getInstance(full, bouncyCastle()) : Cipher.getInstance(full);
      cipher.init(Cipher.DECRYPT_MODE, spec, new IvParameterSpec(iv));
    }
    return cipher.doFinal(data);
  }

  private static Provider bouncyCastle() throws NoSuchProviderException {
    try {
      return Class.forName("org.bouncycastle.jce.provider.BouncyCastleProvider")
          .asSubclass(Provider.class)
          .getConstructor()
          .newInstance();
    } catch (ReflectiveOperationException absent) {
      throw new NoSuchProviderException(
          "its key is encrypted with SM4, which needs org.bouncycastle:bcprov-jdk18on on the class path");
    }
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
