package dev.understudy.transport.tls;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.testing.Tools;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyStore;
import java.security.Signature;
import java.security.cert.X509Certificate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads keys that OpenSSL wrote, and has OpenSSL verify the certificates written here. */
class KeyMaterialTest {
  private static final String EC = "ec -pkeyopt ec_paramgen_curve:P-256";
  private static final String LEGACY = " -provider legacy -provider default";
  @TempDir Path folder;

  private void openssl(String arguments) throws Exception {
    String openssl = Tools.require("openssl").toString();
    Tools.run("sh", "-c", "cd \"$1\" && \"$0\" " + arguments, openssl, folder.toString());
  }

  /** Writes a certificate and its key to one file, the key as this command converts it. */
  private Path convert(String kind, String command, String password) throws Exception {
    Files.writeString(folder.resolve("password"), password + "\n");
    openssl("req -x509 -nodes -subj /CN=me -keyout key -out cert -newkey " + kind);
    openssl(command.replace("LEGACY", LEGACY) + " -passout file:password -in key -out converted");
    return Files.writeString(
        folder.resolve("both"),
        Files.readString(folder.resolve("cert")) + Files.readString(folder.resolve("converted")));
  }

  private static void assertSigns(KeyMaterial material) throws Exception {
    KeyStore.PrivateKeyEntry entry = material.keys().get(0);
    Signature signature =
        Signature.getInstance(((X509Certificate) entry.getCertificate()).getSigAlgName());
    signature.initSign(entry.getPrivateKey());
    signature.update((byte) 1);
    byte[] signed = signature.sign();
    signature.initVerify(entry.getCertificate().getPublicKey());
    signature.update((byte) 1);
    assertThat(signature.verify(signed)).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "rsa:1024, pkey",
    "rsa:1024, pkey -traditional",
    "rsa:1024, pkey -traditional -aes256",
    "ec -pkeyopt ec_paramgen_curve:P-384, pkey -traditional",
    "ed25519, pkey",
    "ed25519, pkcs8 -topk8"
  })
  void eachKindOfKeyIsRead(String kind, String command) throws Exception {
    assertSigns(KeyMaterial.file(convert(kind, command, "secret"), "secret"));
  }

  @ParameterizedTest
  @CsvSource({
    "pkey -traditional -aes128, pässword",
    "pkey -traditional -aes192, secret",
    "pkey -traditional -aes-256-cfb, secret",
    "pkey -traditional -des3, secret",
    "pkey LEGACY -traditional -des, secret",
    "pkey LEGACY -traditional -bf, secret",
    "pkcs8 -topk8 -v2 aes256, pässword",
    "pkcs8 -topk8 -v2 aes192 -v2prf hmacWithSHA512, secret",
    "pkcs8 -topk8 -v2 aes128 -v2prf hmacWithSHA1, secret",
    "pkcs8 -topk8 -v2 des3, secret",
    "pkey -traditional -des-ede-cbc, secret",
    "pkey -traditional -des-ede-ofb, secret",
    "pkey LEGACY -traditional -rc2-40, secret",
    "pkcs8 -topk8 -scrypt, pässword",
    "pkcs8 -topk8 -scrypt -scrypt_N 16 -scrypt_r 3 -scrypt_p 2, secret",
    "pkcs8 -topk8 -v1 PBE-SHA1-3DES, pässword",
    "pkcs8 -topk8 -v1 PBE-SHA1-2DES, secret",
    "pkcs8 LEGACY -topk8 -v1 PBE-SHA1-RC2-40, pässword",
    "pkcs8 LEGACY -topk8 -v1 PBE-SHA1-RC4-128, pässword",
    "pkcs8 LEGACY -topk8 -v1 PBE-MD5-DES, secret",
    "pkcs8 LEGACY -topk8 -v1 PBE-SHA1-RC2-64, secret"
  })
  void anEncryptedKeyOpensWithItsPasswordOnly(String command, String password) throws Exception {
    Path file = convert(EC, command, password);
    assertSigns(KeyMaterial.file(file, password));
    assertThatThrownBy(KeyMaterial.file(file, "wrong")::keys)
        .hasMessageContainingAll("both", "password does not open");
  }

  @ParameterizedTest
  @ValueSource(strings = {"pkcs8 -topk8 -v2 aria128", "pkey -traditional -camellia128"})
  void anUnsupportedEncryptionSaysHowToConvertTheKey(String command) throws Exception {
    assertThatThrownBy(KeyMaterial.file(convert(EC, command, "secret"), "secret")::keys)
        .hasMessageContaining("openssl pkcs8 -topk8");
  }

  @Test
  void sm4NamesTheLibraryThatItNeeds() throws Exception {
    assertThatThrownBy(
            KeyMaterial.file(convert(EC, "pkcs8 -topk8 -v2 sm4", "secret"), "secret")::keys)
        .hasMessageContainingAll("org.bouncycastle:bcprov-jdk18on", "openssl pkcs8 -topk8");
  }

  @Test
  void otherEncodingsAndLineEndsReadTheSame() throws Exception {
    Path file = convert(EC, "pkey -traditional -aes128", "secret");
    Files.writeString(file, Files.readString(file).replace("\n", "\r\n"), UTF_16);
    assertSigns(KeyMaterial.file(file, "secret"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"own", "rsa:2048"})
  void issuedCertificatesPassStrictVerification(String authority) throws Exception {
    KeyPair keys = CertificateIssuer.newKeys();
    if (authority.equals("own")) {
      Files.writeString(
          folder.resolve("ca"),
          Pem.encode("PRIVATE KEY", keys.getPrivate().getEncoded())
              + Pem.encode("CERTIFICATE", CertificateIssuer.authority(keys).getEncoded()));
    } else {
      openssl(
          "req -x509 -nodes -subj /CN=ca -addext keyUsage=keyCertSign -keyout - -newkey "
              + authority
              + " > ca");
    }
    KeyStore.PrivateKeyEntry ca = KeyMaterial.file(folder.resolve("ca"), null).keys().get(0);
    for (String host : new String[] {"example.test", "127.0.0.1", "::1"}) {
      X509Certificate leaf =
          CertificateIssuer.leaf(
              host,
              CertificateIssuer.newKeys().getPublic(),
              (X509Certificate) ca.getCertificate(),
              ca.getPrivateKey());
      Files.writeString(folder.resolve("leaf"), Pem.encode("CERTIFICATE", leaf.getEncoded()));
      String name = (host.endsWith("test") ? "-verify_hostname " : "-verify_ip ") + host;
      openssl("verify -x509_strict -purpose sslserver -CAfile ca " + name + " leaf > result");
      assertThat(folder.resolve("result")).content().contains("leaf: OK");
    }
  }
}
