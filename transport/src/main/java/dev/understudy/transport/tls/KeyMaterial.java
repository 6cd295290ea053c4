package dev.understudy.transport.tls;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.stream.Sources;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A source of certificates and keys as PEM, DER, PKCS12, JKS or JCEKS, told apart by content. Each
 * method reads it anew, and throws an {@link IllegalArgumentException} that names it on failure.
 */
public final class KeyMaterial {
  private static final int MAX_BYTES = 16 * 1024 * 1024;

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

  public static KeyMaterial resource(String name, @Nullable String password) {
    return new KeyMaterial(
        "the resource " + name, () -> Sources.resource(name).openStream(), password);
  }

  public static KeyMaterial text(String pem, @Nullable String password) {
    return new KeyMaterial(
        "the store given as data", () -> new ByteArrayInputStream(pem.getBytes(UTF_8)), password);
  }

  /** Its certificates, of which there is at least one. */
  public List<X509Certificate> certificates() {
    try {
      byte[] bytes = read();
      List<Pem> blocks = Pem.blocksIn(bytes);
      List<X509Certificate> found =
          blocks.isEmpty() ? binaryCertificates(bytes) : new ArrayList<>();
      for (Pem block : blocks) {
        if (block.label().endsWith("CERTIFICATE")) {
          found.add(parseCertificate(block.bytes()));
        }
      }
      return requireAny(found, "certificate");
    } catch (GeneralSecurityException | IOException | IllegalArgumentException e) {
      throw unusable(e);
    }
  }

  private List<X509Certificate> binaryCertificates(byte[] bytes)
      throws GeneralSecurityException, IOException {
    try {
      return List.of(parseCertificate(bytes));
    } catch (CertificateException notDer) {
      KeyStore store = openStore(bytes);
      List<X509Certificate> found = new ArrayList<>();
      for (String alias : Collections.list(store.aliases())) {
        if (store.getCertificate(alias) instanceof X509Certificate certificate) {
          found.add(certificate);
        }
      }
      return found;
    }
  }

  static X509Certificate parseCertificate(byte[] der) throws CertificateException {
    return (X509Certificate)
        CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(der));
  }

  /** Its private keys with their certificate chains, of which there is at least one. */
  public List<KeyStore.PrivateKeyEntry> keys() {
    return keys(this, requireNonNullElse(password, ""));
  }

  /** Like {@link #keys()}, for keys with their own password, or a PEM key with a separate chain. */
  public List<KeyStore.PrivateKeyEntry> keys(KeyMaterial chainSource, String keyPassword) {
    try {
      byte[] bytes = read();
      List<Pem> blocks = Pem.blocksIn(bytes);
      for (Pem block : blocks) {
        if (block.label().endsWith("PRIVATE KEY")) {
          Certificate[] chain = chainSource.certificates().toArray(Certificate[]::new);
          PrivateKey key = block.privateKey(chain[0].getPublicKey(), keyPassword);
          return List.of(new KeyStore.PrivateKeyEntry(key, chain));
        }
      }
      List<KeyStore.PrivateKeyEntry> found = new ArrayList<>();
      if (blocks.isEmpty()) {
        KeyStore store = openStore(bytes);
        for (String alias : Collections.list(store.aliases())) {
          if (store.getKey(alias, keyPassword.toCharArray()) instanceof PrivateKey key
              && store.getCertificateChain(alias) != null) {
            found.add(new KeyStore.PrivateKeyEntry(key, store.getCertificateChain(alias)));
          }
        }
      }
      return requireAny(found, "private key with a certificate");
    } catch (GeneralSecurityException | IOException e) {
      throw unusable(e);
    }
  }

  private byte[] read() throws IOException {
    try (InputStream in = source.open()) {
      return in.readNBytes(MAX_BYTES);
    }
  }

  private KeyStore openStore(byte[] bytes) throws GeneralSecurityException, IOException {
    int magic = bytes.length < 4 ? 0 : ByteBuffer.wrap(bytes).getInt();
    String type = magic == 0xFEEDFEED ? "JKS" : magic == 0xCECECECE ? "JCEKS" : "PKCS12";
    if (type.equals("PKCS12") && magic >>> 24 != Der.SEQUENCE) {
      throw new IOException("it is not PEM, DER, PKCS12 or JKS");
    }
    KeyStore store = KeyStore.getInstance(type);
    store.load(new ByteArrayInputStream(bytes), password == null ? null : password.toCharArray());
    return store;
  }

  private <T> List<T> requireAny(List<T> found, String what) throws IOException {
    if (found.isEmpty()) {
      throw new IOException(
          "it holds no " + what + (password == null ? ", or needs a password" : ""));
    }
    return found;
  }

  private IllegalArgumentException unusable(Exception cause) {
    return new IllegalArgumentException("Cannot use " + name + " for TLS: " + reason(cause), cause);
  }

  /** Describes a failure in words, since the message of some file exceptions is only the path. */
  public static String reason(Exception cause) {
    if (cause instanceof NoSuchFileException) {
      return "there is no such file";
    } else if (cause instanceof FileAlreadyExistsException) {
      return "a file is in the way";
    }
    return cause instanceof AccessDeniedException ? "permission denied" : Futures.describe(cause);
  }
}
