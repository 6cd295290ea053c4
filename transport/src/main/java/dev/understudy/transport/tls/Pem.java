package dev.understudy.transport.tls;

import dev.understudy.http.internal.text.TextDecoding;
import java.security.GeneralSecurityException;
import java.security.KeyException;
import java.security.KeyFactory;
import java.security.NoSuchAlgorithmException;
import java.security.NoSuchProviderException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One block of a PEM file (RFC 7468), such as a certificate or a private key. */
public record Pem(String label, String content) {
  private static final Pattern BLOCK =
      Pattern.compile("-----BEGIN ([A-Z0-9 ]+)-----(.*?)-----END \\1-----", Pattern.DOTALL);
  private static final Pattern DEK_INFO = Pattern.compile("DEK-Info: *(\\S+)-(\\w+), *(\\w+)");

  public static String encode(String label, byte[] der) {
    String base64 = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
    return "-----BEGIN " + label + "-----\n" + base64 + "\n-----END " + label + "-----\n";
  }

  static List<Pem> blocksIn(byte[] file) {
    return BLOCK
        .matcher(TextDecoding.decodeFile(file))
        .results()
        .map(found -> new Pem(found.group(1), found.group(2)))
        .toList();
  }

  byte[] bytes() {
    return Base64.getMimeDecoder().decode(content);
  }

  /** Reads PKCS #8, PKCS #1 or SEC 1, plain or encrypted, as the private half of this key. */
  PrivateKey privateKey(PublicKey publicKey, String password) throws KeyException {
    Matcher header = DEK_INFO.matcher(content);
    boolean traditional = header.find();
    boolean encrypted = traditional || label.startsWith("ENCRYPTED");
    try {
      byte[] data =
          Base64.getMimeDecoder().decode(content.substring(traditional ? header.end() : 0));
      if (traditional) {
        data =
            KeyDecryption.traditional(
                header.group(1), header.group(2), header.group(3), data, password);
      } else if (encrypted) {
        data = KeyDecryption.pkcs8(data, password);
      }
      return parseKey(data, publicKey);
    } catch (NoSuchProviderException e) {
      throw new KeyException(e.getMessage() + "; or convert it with openssl pkcs8 -topk8", e);
    } catch (NoSuchAlgorithmException e) {
      throw new KeyException(
          "its key's encryption is not supported; convert it with openssl pkcs8 -topk8", e);
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw new KeyException(
          encrypted
              ? "the password does not open its key"
              : "its key is damaged, or is not the certificate's",
          e);
    }
  }

  private PrivateKey parseKey(byte[] der, PublicKey publicKey) throws GeneralSecurityException {
    byte[] pkcs8 =
        switch (label) {
          case "PRIVATE KEY", "ENCRYPTED PRIVATE KEY" -> der;
          case "DSA PRIVATE KEY" -> toPkcs8(Der.item(der, 5), publicKey);
          default -> toPkcs8(der, publicKey);
        };
    return KeyFactory.getInstance(publicKey.getAlgorithm())
        .generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
  }

  /** Version 0, the algorithm as the public key states it, and the bare key. */
  private static byte[] toPkcs8(byte[] key, PublicKey publicKey) {
    return Der.sequence(
        Der.encodeHex(Der.INTEGER, "00"),
        Der.item(publicKey.getEncoded(), 0),
        Der.encode(Der.OCTET_STRING, key));
  }
}
