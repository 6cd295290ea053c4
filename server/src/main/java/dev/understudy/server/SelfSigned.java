package dev.understudy.server;

import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.transport.tls.CertificateIssuer;
import dev.understudy.transport.tls.Pem;
import dev.understudy.transport.tls.TlsContexts;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateEncodingException;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.SSLContext;

/**
 * A new key and certificate for HTTPS in tests and development. They live in memory only, and are
 * valid for a year.
 */
public final class SelfSigned {
  private final X509Certificate certificate;
  private final SSLContext context;

  private SelfSigned(List<String> hosts) throws GeneralSecurityException, IOException {
    KeyPair keys = CertificateIssuer.newKeys();
    certificate = CertificateIssuer.selfSigned(keys, hosts);
    context =
        TlsContexts.create(
            List.of(
                new KeyStore.PrivateKeyEntry(keys.getPrivate(), new Certificate[] {certificate})),
            TlsContexts.trustManagers(TlsContexts.trustStore(List.of(certificate))));
  }

  /** Makes one for {@code localhost}, {@code 127.0.0.1} and {@code ::1}. */
  public static SelfSigned localhost() {
    return forHosts("localhost", "127.0.0.1", "::1");
  }

  /** Makes one for these host names and IP addresses. */
  public static SelfSigned forHosts(String... hosts) {
    if (hosts.length == 0) {
      throw new IllegalArgumentException("A certificate needs at least one host");
    }
    try {
      return new SelfSigned(List.of(hosts));
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException(
          "Cannot make a certificate for " + List.of(hosts) + ": " + Futures.describe(e), e);
    }
  }

  /** A context that presents this certificate and trusts no other, and so serves both ends. */
  public SSLContext context() {
    return context;
  }

  /** The certificate. */
  public X509Certificate certificate() {
    return certificate;
  }

  /** The certificate in PEM, as {@code curl --cacert} takes it. */
  public String pem() {
    try {
      return Pem.encode("CERTIFICATE", certificate.getEncoded());
    } catch (CertificateEncodingException e) {
      throw new IllegalStateException(e);
    }
  }
}
