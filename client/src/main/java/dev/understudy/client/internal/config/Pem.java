package dev.understudy.client.internal.config;

import dev.understudy.http.internal.text.TextDecoding;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.KeyException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PublicKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import org.jspecify.annotations.Nullable;

/** The blocks of a PEM file (RFC 7468): certificates, and a key as PKCS #8, PKCS #1 or SEC 1. */
final class Pem {
  private static final Pattern BLOCK =
      Pattern.compile("-----BEGIN ([A-Z0-9 ]+)-----(.*?)-----END \\1-----", Pattern.DOTALL);
  private static final int SEQUENCE = 0x30;
  private static final int OCTET_STRING = 0x04;

  private record Block(String label, String content) {
    byte[] bytes() {
      return Base64.getMimeDecoder().decode(content);
    }
  }

  private final List<Block> blocks;

  private Pem(List<Block> blocks) {
    this.blocks = blocks;
  }

  /** Null if the bytes hold no block. */
  static @Nullable Pem of(byte[] bytes) {
    List<Block> blocks =
        BLOCK
            .matcher(TextDecoding.decodeFile(bytes))
            .results()
            .map(found -> new Block(found.group(1), found.group(2)))
            .toList();
    return blocks.isEmpty() ? null : new Pem(blocks);
  }

  List<Certificate> certificates() throws GeneralSecurityException {
    List<Certificate> found = new ArrayList<>();
    for (Block block : blocks) {
      if (block.label.endsWith("CERTIFICATE")) {
        found.add(
            CertificateFactory.getInstance("X.509")
                .generateCertificate(new ByteArrayInputStream(block.bytes())));
      }
    }
    return found;
  }

  KeyStore.PrivateKeyEntry key(char[] password) throws GeneralSecurityException, IOException {
    List<Certificate> chain = certificates();
    Block block =
        blocks.stream().filter(each -> each.label.endsWith("PRIVATE KEY")).findFirst().orElse(null);
    if (block == null || chain.isEmpty()) {
      throw new KeyException(
          "it holds no "
              + (block == null ? "private key" : "certificate")
              + "; put the key and its certificates in one file");
    } else if (block.content.contains("Proc-Type:")) {
      throw new KeyException(
          "its key is encrypted in OpenSSL's old way; convert it with openssl pkcs8 -topk8");
    }
    PublicKey counterpart = chain.get(0).getPublicKey();
    PKCS8EncodedKeySpec spec =
        switch (block.label) {
          case "PRIVATE KEY" -> new PKCS8EncodedKeySpec(block.bytes());
          case "ENCRYPTED PRIVATE KEY" -> decrypt(block.bytes(), password);
          default -> wrap(block.bytes(), counterpart);
        };
    return new KeyStore.PrivateKeyEntry(
        KeyFactory.getInstance(counterpart.getAlgorithm()).generatePrivate(spec),
        chain.toArray(Certificate[]::new));
  }

  private static PKCS8EncodedKeySpec decrypt(byte[] bytes, char[] password)
      throws GeneralSecurityException, IOException {
    EncryptedPrivateKeyInfo info = new EncryptedPrivateKeyInfo(bytes);
    AlgorithmParameters parameters = info.getAlgParameters();
    // Java 17 tells the cipher of PBES2 only through its parameters.
    String algorithm =
        info.getAlgName().equals("PBES2") ? parameters.toString() : info.getAlgName();
    Cipher cipher = Cipher.getInstance(algorithm);
    cipher.init(
        Cipher.DECRYPT_MODE,
        SecretKeyFactory.getInstance(algorithm).generateSecret(new PBEKeySpec(password)),
        parameters);
    try {
      return info.getKeySpec(cipher);
    } catch (InvalidKeySpecException e) {
      throw new KeyException("the password does not open its key", e);
    }
  }

  /**
   * Makes PKCS #8 of a bare key: version 0, the algorithm as the public key states it, and the key.
   */
  private static PKCS8EncodedKeySpec wrap(byte[] key, PublicKey counterpart) {
    byte[] encoded = counterpart.getEncoded();
    ByteBuffer in = ByteBuffer.wrap(encoded);
    readHeader(in);
    int start = in.position();
    int length = readHeader(in);
    ByteArrayOutputStream content = new ByteArrayOutputStream();
    content.writeBytes(new byte[] {2, 1, 0});
    content.write(encoded, start, in.position() - start + length);
    content.writeBytes(der(OCTET_STRING, key));
    return new PKCS8EncodedKeySpec(der(SEQUENCE, content.toByteArray()));
  }

  /** Passes a DER value's tag and length, and returns the length. */
  private static int readHeader(ByteBuffer in) {
    in.get();
    int first = Byte.toUnsignedInt(in.get());
    int length = first < 0x80 ? first : 0;
    for (int i = 0x80; i < first; i++) {
      length = (length << 8) | Byte.toUnsignedInt(in.get());
    }
    return length;
  }

  private static byte[] der(int tag, byte[] content) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(tag);
    if (content.length > 0xFF) {
      out.write(0x82);
      out.write(content.length >> 8);
    } else if (content.length >= 0x80) {
      out.write(0x81);
    }
    out.write(content.length);
    out.writeBytes(content);
    return out.toByteArray();
  }
}
