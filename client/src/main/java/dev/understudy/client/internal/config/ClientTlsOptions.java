package dev.understudy.client.internal.config;

import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.transport.ClientSettings;
import dev.understudy.transport.tls.KeyMaterial;
import dev.understudy.transport.tls.TlsContexts;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A client's TLS settings: trusted certificates, its own keys, protocols and cipher suites. */
public final class ClientTlsOptions {
  public List<String> protocols = List.of();
  public List<String> cipherSuites = List.of();
  public boolean verifyHostname = true;
  public @Nullable String contextProtocol;
  private final List<KeyMaterial> trusted = new ArrayList<>();
  private final List<KeyMaterial> presented = new ArrayList<>();
  private @Nullable SSLContext given;
  private boolean trustJvm = true;
  private boolean acceptAny;

  /** Uses this context, or with null the JVM's, in place of what was set before. */
  public void use(@Nullable SSLContext context) {
    given = context;
    trusted.clear();
    trustJvm = true;
    presented.clear();
    acceptAny = false;
    contextProtocol = null;
  }

  /** Trusts this store, and no longer the JVM's. */
  public void trust(KeyMaterial store) {
    alsoTrust(store);
    trustJvm = false;
  }

  public void alsoTrust(KeyMaterial store) {
    given = null;
    trusted.add(store);
  }

  public void present(KeyMaterial store) {
    given = null;
    presented.add(store);
  }

  public void acceptAny(boolean accept) {
    acceptAny = accept;
    if (accept) {
      given = null;
    }
  }

  public void applyTo(ClientSettings settings) {
    if (acceptAny || !verifyHostname) {
      LoggerFactory.getLogger("dev.understudy.client")
          .warn(
              "This client does not check {}, so anyone on the way can read and change its calls",
              acceptAny ? "certificates" : "host names");
      settings.verifyHostname = false;
    }
    try {
      boolean custom =
          acceptAny || !trusted.isEmpty() || !presented.isEmpty() || contextProtocol != null;
      settings.tls = given == null && custom ? newContext() : given;
      if (!protocols.isEmpty() || !cipherSuites.isEmpty()) {
        restrict(settings);
      }
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalArgumentException("Cannot set up TLS: " + Futures.describe(e), e);
    }
  }

  private void restrict(ClientSettings settings) throws GeneralSecurityException {
    SSLParameters supported =
        (settings.tls == null ? SSLContext.getDefault() : settings.tls).getSupportedSSLParameters();
    String[] versions = keepSupported(supported.getProtocols(), protocols, "protocols");
    String[] suites = keepSupported(supported.getCipherSuites(), cipherSuites, "cipher suites");
    settings.tlsParameters =
        parameters -> {
          if (versions.length > 0) {
            parameters.setProtocols(versions);
          }
          if (suites.length > 0) {
            parameters.setCipherSuites(suites);
          }
        };
  }

  /** Drops the names that this JVM does not support, and fails only if none is left. */
  private static String[] keepSupported(String[] supported, List<String> wanted, String what) {
    String[] usable = wanted.stream().filter(List.of(supported)::contains).toArray(String[]::new);
    if (usable.length == 0 && !wanted.isEmpty()) {
      throw new IllegalArgumentException(
          "This JVM has none of the TLS " + what + " " + wanted + "; it has " + List.of(supported));
    }
    return usable;
  }

  private SSLContext newContext() throws GeneralSecurityException, IOException {
    List<KeyStore.PrivateKeyEntry> keys =
        presented.stream().flatMap(store -> store.keys().stream()).toList();
    SSLContext context = SSLContext.getInstance(contextProtocol == null ? "TLS" : contextProtocol);
    context.init(
        keys.isEmpty()
            ? null
            : TlsContexts.keyManagers(KeyManagerFactory.getDefaultAlgorithm(), keys),
        acceptAny ? TlsContexts.trustAll() : trusted.isEmpty() ? null : trustManagers(),
        null);
    return context;
  }

  private TrustManager[] trustManagers() throws GeneralSecurityException, IOException {
    return TlsContexts.trustManagers(
        trusted.stream().flatMap(store -> store.certificates().stream()).toList(), trustJvm);
  }
}
