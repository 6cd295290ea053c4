package dev.understudy.transport.tls;

import dev.understudy.http.internal.concurrent.Futures;
import io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/** Makes TLS contexts, and their parts, of keys and certificates. */
public final class TlsContexts {
  private static final char[] NO_PASSWORD = {};

  private TlsContexts() {}

  /** A context that presents these keys. With null for {@code trust}, it trusts as the JVM does. */
  public static SSLContext create(
      List<KeyStore.PrivateKeyEntry> keys, TrustManager @Nullable [] trust)
      throws GeneralSecurityException, IOException {
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keyManagers(KeyManagerFactory.getDefaultAlgorithm(), keys), trust, null);
    return context;
  }

  /** A context that presents these keys, and trusts these certificates as well as the JVM's. */
  public static SSLContext alsoTrusting(
      List<KeyStore.PrivateKeyEntry> keys, List<X509Certificate> trusted) {
    return trusting(keys, trusted, true);
  }

  /** A context that presents these keys, and trusts these certificates and perhaps the JVM's. */
  public static SSLContext trusting(
      List<KeyStore.PrivateKeyEntry> keys, List<X509Certificate> trusted, boolean jvmToo) {
    try {
      return create(keys, trustManagers(trusted, jvmToo));
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("Cannot set up TLS: " + Futures.describe(e), e);
    }
  }

  public static KeyManager[] keyManagers(String algorithm, List<KeyStore.PrivateKeyEntry> keys)
      throws GeneralSecurityException, IOException {
    // The store never leaves memory, and PKCS12 would spend tens of milliseconds on encrypting it.
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    for (KeyStore.PrivateKeyEntry key : keys) {
      store.setEntry("key-" + store.size(), key, new KeyStore.PasswordProtection(NO_PASSWORD));
    }
    KeyManagerFactory factory = KeyManagerFactory.getInstance(algorithm);
    factory.init(store, NO_PASSWORD);
    return factory.getKeyManagers();
  }

  /** Trusts only the certificates in this store, or with null the JVM's. */
  public static TrustManager[] trustManagers(@Nullable KeyStore store)
      throws GeneralSecurityException {
    TrustManagerFactory factory =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    factory.init(store);
    return factory.getTrustManagers();
  }

  public static TrustManager[] trustManagers(List<X509Certificate> trusted, boolean jvmToo)
      throws GeneralSecurityException, IOException {
    List<X509Certificate> all = new ArrayList<>(trusted);
    if (jvmToo) {
      for (TrustManager manager : trustManagers(null)) {
        if (manager instanceof X509TrustManager jvm) {
          all.addAll(List.of(jvm.getAcceptedIssuers()));
        }
      }
    }
    return trustManagers(trustStore(all));
  }

  public static TrustManager[] trustAll() {
    return InsecureTrustManagerFactory.INSTANCE.getTrustManagers();
  }

  public static KeyStore trustStore(List<X509Certificate> certificates)
      throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance("PKCS12");
    store.load(null, null);
    for (X509Certificate certificate : certificates) {
      store.setCertificateEntry("understudy-" + store.size(), certificate);
    }
    return store;
  }
}
