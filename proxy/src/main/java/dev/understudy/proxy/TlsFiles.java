package dev.understudy.proxy;

import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.text.TextDecoding;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.KeyStoreException;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** Reads certificates and keys from files, and makes TLS contexts of them. */
final class TlsFiles {
  private static final Pattern CERTIFICATE =
      Pattern.compile("(?s)-----BEGIN CERTIFICATE-----(.*?)-----END CERTIFICATE-----");
  private static final char[] NO_PASSWORD = {};

  private TlsFiles() {}

  /** The certificates in a PEM or DER file, of which there is at least one. */
  static List<X509Certificate> certificates(Path file) {
    try {
      byte[] bytes = Files.readAllBytes(file);
      List<byte[]> encoded =
          CERTIFICATE
              .matcher(TextDecoding.decodeFile(bytes))
              .results()
              .map(block -> Base64.getMimeDecoder().decode(block.group(1)))
              .toList();
      List<X509Certificate> certificates = new ArrayList<>();
      for (byte[] der : encoded.isEmpty() ? List.of(bytes) : encoded) {
        certificates.add(
            (X509Certificate)
                CertificateFactory.getInstance("X.509")
                    .generateCertificate(new ByteArrayInputStream(der)));
      }
      return certificates;
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "Cannot use " + file + ": it holds no certificate in PEM or DER form", e);
    } catch (IOException e) {
      throw unusable(file, e);
    }
  }

  static PrivateKey privateKey(Path file, char[] password) {
    try {
      return PemKeys.read(TextDecoding.decodeFile(Files.readAllBytes(file)), password);
    } catch (IOException | IllegalStateException e) {
      throw unusable(file, e);
    }
  }

  /**
   * The key and chain in a PKCS #12, JKS or PEM file; the key of the last may be in a file of its
   * own.
   */
  static KeyManager[] identity(Path file, Path keyFile, char[] password) {
    try {
      if (!keyFile.equals(file)
          || TextDecoding.decodeFile(Files.readAllBytes(file)).contains("-----BEGIN ")) {
        return identity(privateKey(keyFile, password), certificates(file));
      }
      KeyStore store = KeyStore.getInstance(file.toFile(), password);
      for (String alias : Collections.list(store.aliases())) {
        if (store.isKeyEntry(alias)) {
          return managers(store, password);
        }
      }
      throw new KeyStoreException("it holds no private key");
    } catch (IOException | GeneralSecurityException e) {
      throw unusable(file, e);
    }
  }

  static KeyManager[] identity(PrivateKey key, List<X509Certificate> chain)
      throws GeneralSecurityException, IOException {
    // Unlike PKCS #12, this type spends no time on guarding a key that never leaves memory.
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    store.setKeyEntry("key", key, NO_PASSWORD, chain.toArray(Certificate[]::new));
    return managers(store, NO_PASSWORD);
  }

  private static KeyManager[] managers(KeyStore store, char[] password)
      throws GeneralSecurityException {
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(store, password);
    return keys.getKeyManagers();
  }

  static KeyStore trustStore(List<X509Certificate> certificates)
      throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    for (int i = 0; i < certificates.size(); i++) {
      store.setCertificateEntry("understudy-" + i, certificates.get(i));
    }
    return store;
  }

  /** A context that shows this identity, and trusts these certificates as well as the JVM's. */
  static SSLContext clientContext(KeyManager @Nullable [] identity, List<X509Certificate> trusted) {
    try {
      List<X509Certificate> all = new ArrayList<>(trusted);
      TrustManagerFactory trust =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init((KeyStore) null);
      for (TrustManager manager : trust.getTrustManagers()) {
        if (manager instanceof X509TrustManager usual) {
          all.addAll(List.of(usual.getAcceptedIssuers()));
        }
      }
      trust.init(trustStore(all));
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(identity, trust.getTrustManagers(), null);
      return context;
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("Cannot set up TLS: " + Futures.describe(e), e);
    }
  }

  private static IllegalArgumentException unusable(Path file, Exception cause) {
    return new IllegalArgumentException("Cannot use " + file + ": " + reason(cause), cause);
  }

  /** In words: the message of several file exceptions is only the path. */
  static String reason(Exception cause) {
    if (cause instanceof NoSuchFileException) {
      return "there is no such file";
    } else if (cause instanceof FileAlreadyExistsException) {
      return "a file is in the way";
    }
    return cause instanceof AccessDeniedException ? "permission denied" : Futures.describe(cause);
  }
}
