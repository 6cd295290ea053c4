package dev.understudy.proxy;

import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.transport.tls.CertificateIssuer;
import dev.understudy.transport.tls.KeyMaterial;
import dev.understudy.transport.tls.TlsContexts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.CertificateExpiredException;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;

/**
 * Signs the certificates with which a {@link ForwardProxy} opens HTTPS tunnels. Whoever has its key
 * can pose as any site to the programs that trust it, so the key is generated on this machine and
 * is readable by its owner only. Safe for several threads.
 */
public final class CertificateAuthority {
  private static final int MAX_HOSTS = 1000;
  private static final Duration RENEWAL = Duration.ofDays(30);

  private record Leaf(CompletableFuture<SSLContext> context, Instant made) {}

  private final AuthorityFiles files;
  private final X509Certificate certificate;
  private final PrivateKey key;
  private final KeyPair leafKeys;

  /** A cache by host, least recently used first. */
  private final Map<String, Leaf> leaves = new LinkedHashMap<>(16, 0.75f, true);

  private CertificateAuthority(AuthorityFiles files) throws IOException, GeneralSecurityException {
    files.ensureKey();
    this.files = files;
    KeyStore.PrivateKeyEntry entry = KeyMaterial.file(files.key, "").keys().get(0);
    this.certificate = (X509Certificate) entry.getCertificate();
    this.key = entry.getPrivateKey();
    this.leafKeys = CertificateIssuer.newKeys();
    certificate.checkValidity();
    files.publish(certificate);
  }

  /**
   * The current user's authority, in {@code .understudy/ca} under the home folder; see {@link #in}.
   */
  public static CertificateAuthority forUser() {
    String home = System.getenv("HOME");
    return in(
        Path.of(
            home == null || home.isEmpty() ? System.getProperty("user.home") : home,
            ".understudy",
            "ca"));
  }

  /**
   * Loads the authority in this folder, or makes one there. It blocks. Processes that start at once
   * all get the same one.
   *
   * @throws IllegalArgumentException if the key there is damaged, expired or open to other users
   * @throws UncheckedIOException if the folder cannot be read or written
   */
  public static CertificateAuthority in(Path folder) {
    AuthorityFiles files = new AuthorityFiles(folder.toAbsolutePath());
    try {
      return new CertificateAuthority(files);
    } catch (IOException e) {
      throw new UncheckedIOException(
          "Cannot keep a certificate authority in " + folder + ": " + KeyMaterial.reason(e), e);
    } catch (GeneralSecurityException e) {
      throw new IllegalArgumentException(
          "Cannot use "
              + files.key
              + " ("
              + (e instanceof CertificateExpiredException ? "it has expired" : Futures.describe(e))
              + "). Delete it to get a new authority",
          e);
    }
  }

  /** The PEM file with its certificate, as curl, Python and Node.js take it. */
  public Path certificateFile() {
    return files.certificate;
  }

  /**
   * A PKCS #12 file with only its certificate, for {@code javax.net.ssl.trustStore}. The password
   * is {@code changeit}.
   */
  public Path trustStoreFile() {
    return files.trustStore;
  }

  /**
   * Creates a context for clients in this JVM, which trusts this authority as well as the JVM's
   * own.
   */
  public SSLContext clientContext() {
    return TlsContexts.alsoTrusting(List.of(), List.of(certificate));
  }

  /** A server's context for this host, made on a worker the first time. */
  CompletableFuture<SSLContext> contextFor(String host) {
    synchronized (leaves) {
      Leaf leaf = leaves.get(host);
      Instant now = Instant.now();
      if (leaf == null
          || leaf.context().isCompletedExceptionally()
          || leaf.made().plus(RENEWAL).isBefore(now)) {
        leaf = new Leaf(CompletableFuture.supplyAsync(() -> issue(host), Threads.workers()), now);
        leaves.put(host, leaf);
        if (leaves.size() > MAX_HOSTS) {
          leaves.remove(leaves.keySet().iterator().next());
        }
      }
      return leaf.context().copy();
    }
  }

  private SSLContext issue(String host) {
    try {
      X509Certificate[] chain = {
        CertificateIssuer.leaf(host, leafKeys.getPublic(), certificate, key), certificate
      };
      // No trust manager: client certificates are never asked for, and the JVM's is slow to load.
      return TlsContexts.create(
          List.of(new KeyStore.PrivateKeyEntry(leafKeys.getPrivate(), chain)), new TrustManager[0]);
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException(
          "Cannot make a certificate for " + host + ": " + Futures.describe(e), e);
    }
  }
}
