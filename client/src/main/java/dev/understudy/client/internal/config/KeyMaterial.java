package dev.understudy.client.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.stream.Sources;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Certificates and keys as PEM, DER, PKCS12 or JKS. The content tells which. */
public final class KeyMaterial {
  private static final int MOST_BYTES = 16 * 1024 * 1024;

  private final String name;
  private final Sources.Opener source;
  private final @Nullable String password;

  private KeyMaterial(String name, Sources.Opener source, @Nullable String password) {
    this.name = name;
    this.source = source;
    this.password = password;
  }

  public static KeyMaterial file(Path file, @Nullable String password) {
    return new KeyMaterial(file.toString(), () -> Files.newInputStream(file), password);
  }

  static KeyMaterial resource(String name, @Nullable String password) {
    return new KeyMaterial(
        "the resource " + name, () -> Sources.resource(name).openStream(), password);
  }

  static KeyMaterial text(String pem, @Nullable String password) {
    return new KeyMaterial(
        "the store given as data", () -> new ByteArrayInputStream(pem.getBytes(UTF_8)), password);
  }

  List<Certificate> certificates() {
    try {
      byte[] bytes = read();
      Pem pem = Pem.of(bytes);
      return some(pem == null ? binaryCertificates(bytes) : pem.certificates(), "certificate");
    } catch (GeneralSecurityException | IOException | IllegalArgumentException e) {
      throw unusable(e);
    }
  }

  private List<Certificate> binaryCertificates(byte[] bytes)
      throws GeneralSecurityException, IOException {
    try {
      return List.of(
          CertificateFactory.getInstance("X.509")
              .generateCertificate(new ByteArrayInputStream(bytes)));
    } catch (CertificateException notDer) {
      KeyStore store = open(bytes);
      List<Certificate> found = new ArrayList<>();
      for (String alias : Collections.list(store.aliases())) {
        Optional.ofNullable(store.getCertificate(alias)).ifPresent(found::add);
      }
      return found;
    }
  }

  List<KeyStore.PrivateKeyEntry> keys() {
    try {
      byte[] bytes = read();
      char[] secret = Objects.requireNonNullElse(password, "").toCharArray();
      Pem pem = Pem.of(bytes);
      if (pem != null) {
        return List.of(pem.key(secret));
      }
      KeyStore store = open(bytes);
      List<KeyStore.PrivateKeyEntry> found = new ArrayList<>();
      for (String alias : Collections.list(store.aliases())) {
        if (store.getKey(alias, secret) instanceof PrivateKey key
            && store.getCertificateChain(alias) != null) {
          found.add(new KeyStore.PrivateKeyEntry(key, store.getCertificateChain(alias)));
        }
      }
      return some(found, "private key with a certificate");
    } catch (GeneralSecurityException | IOException | IllegalArgumentException e) {
      throw unusable(e);
    }
  }

  private byte[] read() throws IOException {
    try (InputStream in = source.open()) {
      return in.readNBytes(MOST_BYTES);
    }
  }

  private KeyStore open(byte[] bytes) throws GeneralSecurityException, IOException {
    boolean jks = bytes.length >= 4 && ByteBuffer.wrap(bytes).getInt() == 0xFEEDFEED;
    if (!jks && (bytes.length == 0 || bytes[0] != 0x30)) {
      throw new IOException("it is not PEM, DER, PKCS12 or JKS");
    }
    KeyStore store = KeyStore.getInstance(jks ? "JKS" : "PKCS12");
    store.load(new ByteArrayInputStream(bytes), password == null ? null : password.toCharArray());
    return store;
  }

  private <T> List<T> some(List<T> found, String what) throws IOException {
    if (found.isEmpty()) {
      throw new IOException(
          "it holds no " + what + (password == null ? ", or needs a password" : ""));
    }
    return found;
  }

  private IllegalArgumentException unusable(Exception cause) {
    return new IllegalArgumentException(
        "Cannot use "
            + name
            + " for TLS: "
            + (cause instanceof NoSuchFileException
                ? "there is no such file"
                : Futures.describe(cause)),
        cause);
  }
}
