package dev.understudy.proxy;

import java.io.IOException;
import java.io.StringReader;
import java.security.PrivateKey;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.PEMEncryptedKeyPair;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.openssl.jcajce.JceOpenSSLPKCS8DecryptorProviderBuilder;
import org.bouncycastle.openssl.jcajce.JcePEMDecryptorProviderBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;
import org.bouncycastle.pkcs.PKCSException;
import org.jspecify.annotations.Nullable;

/**
 * Reads a private key in any of the forms that OpenSSL writes. Bouncy Castle loads with this class.
 */
final class PemKeys {
  private PemKeys() {}

  static PrivateKey read(String pem, char[] password) throws IOException {
    try (PEMParser parser = new PEMParser(new StringReader(pem))) {
      for (Object item = parser.readObject(); item != null; item = parser.readObject()) {
        PrivateKeyInfo key = keyIn(item, password);
        if (key != null) {
          return new JcaPEMKeyConverter()
              .setAlgorithmMapping(X9ObjectIdentifiers.id_ecPublicKey, "EC")
              .getPrivateKey(key);
        }
      }
    }
    throw new IOException("it holds no private key");
  }

  private static @Nullable PrivateKeyInfo keyIn(Object item, char[] password) throws IOException {
    try {
      if (item instanceof PKCS8EncryptedPrivateKeyInfo sealed) {
        return sealed.decryptPrivateKeyInfo(
            new JceOpenSSLPKCS8DecryptorProviderBuilder()
                .setProvider(new BouncyCastleProvider())
                .build(password));
      } else if (item instanceof PEMEncryptedKeyPair sealed) {
        return sealed
            .decryptKeyPair(
                new JcePEMDecryptorProviderBuilder()
                    .setProvider(new BouncyCastleProvider())
                    .build(password))
            .getPrivateKeyInfo();
      }
    } catch (OperatorCreationException | PKCSException | IOException | IllegalArgumentException e) {
      throw new IOException("the password does not open its key", e);
    }
    return item instanceof PEMKeyPair pair
        ? pair.getPrivateKeyInfo()
        : item instanceof PrivateKeyInfo key ? key : null;
  }
}
