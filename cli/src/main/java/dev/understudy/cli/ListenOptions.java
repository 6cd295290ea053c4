package dev.understudy.cli;

import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.server.SelfSigned;
import dev.understudy.stubs.StubServer;
import dev.understudy.transport.tls.KeyMaterial;
import dev.understudy.transport.tls.TlsContexts;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.UnrecoverableKeyException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a server listens, and who may administer it. */
final class ListenOptions {
  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "The HTTP port; 0 for any. Default: 8080.")
  private int port = 8080;

  @Option(
      names = "--bind-address",
      paramLabel = "ADDRESS",
      description = "The address to listen on. Default: 127.0.0.1.")
  private String bindAddress = "127.0.0.1";

  @Option(
      names = "--https-port",
      paramLabel = "PORT",
      description = "Also listen for HTTPS; 0 for any port.")
  private @Nullable Integer httpsPort;

  @Option(names = "--disable-http", description = "Listen for HTTPS only.")
  private boolean disableHttp;

  @Option(names = "--disable-http2", description = "Speak HTTP/1.1 only.")
  private boolean disableHttp2;

  @Option(
      names = "--https-keystore",
      paramLabel = "FILE",
      description =
          "The PKCS12 or JKS file with the HTTPS key. Default: a self-signed certificate.")
  private @Nullable Path keystore;

  @Option(
      names = "--keystore-password",
      paramLabel = "PASSWORD",
      description = "Default: password.")
  private String keystorePassword = "password";

  @Option(
      names = "--key-manager-password",
      paramLabel = "PASSWORD",
      description = "The key's own password. Default: the keystore's.")
  private @Nullable String keyPassword;

  @Option(
      names = "--https-require-client-cert",
      description = "Admit only callers with a certificate that the truststore trusts.")
  private boolean requireClientCertificate;

  @Option(
      names = "--https-truststore",
      paramLabel = "FILE",
      description = "The PKCS12 or JKS file that callers' certificates are checked against.")
  private @Nullable Path truststore;

  @Option(
      names = "--truststore-password",
      paramLabel = "PASSWORD",
      description = "Default: password.")
  private String truststorePassword = "password";

  @Option(
      names = "--admin",
      negatable = true,
      description =
          "Whether /__admin is ours: the admin API and the dashboard. Default: yes, but not for proxy.")
  private @Nullable Boolean admin;

  @Option(
      names = "--admin-api-basic-auth",
      paramLabel = "USER:PASSWORD",
      defaultValue = "${env:UNDERSTUDY_ADMIN_AUTH}",
      description = "Ask for these credentials at /__admin. Default: UNDERSTUDY_ADMIN_AUTH.")
  private @Nullable String adminCredentials;

  @Option(names = "--admin-api-require-https", description = "Serve /__admin over HTTPS only.")
  private boolean adminRequiresHttps;

  @Option(
      names = "--open-admin",
      description = "Serve /__admin without credentials on an address other than loopback.")
  private boolean openAdmin;

  @Option(
      names = "--admin-host",
      paramLabel = "HOST",
      description = "Another host name under which /__admin may be called. Repeatable.")
  private List<String> adminHosts = new ArrayList<>();

  boolean wantsAdmin(boolean byDefault) {
    return admin == null ? byDefault : admin;
  }

  boolean servesHttp() {
    return !disableHttp;
  }

  StubServer.Builder server(boolean withAdmin) {
    StubServer.Builder server =
        StubServer.builder()
            .port(port)
            .bindAddress(bindAddress)
            .server(
                each ->
                    each.http2(!disableHttp2).requireClientCertificate(requireClientCertificate));
    if (httpsPort != null) {
      server.https(httpsPort, tls());
    } else if (disableHttp || keystore != null || requireClientCertificate || adminRequiresHttps) {
      throw new IllegalArgumentException("The HTTPS flags need --https-port");
    }
    if (disableHttp) {
      server.disableHttp();
    }
    if (!withAdmin) {
      return server.disableAdmin();
    }
    if (adminCredentials != null && !adminCredentials.isEmpty()) {
      Map.Entry<String, String> login =
          FlagValues.pair("--admin-api-basic-auth", adminCredentials, ":", "USER:PASSWORD");
      server.adminCredentials(login.getKey(), login.getValue());
    }
    if (adminRequiresHttps) {
      server.adminRequiresHttps();
    }
    if (openAdmin) {
      server.openAdmin();
    }
    adminHosts.forEach(server::adminHost);
    return server;
  }

  private SSLContext tls() {
    if (requireClientCertificate && (truststore == null || keystore == null)) {
      throw new IllegalArgumentException(
          "--https-require-client-cert needs --https-keystore and --https-truststore");
    } else if (keystore == null) {
      return SelfSigned.localhost().context();
    }
    KeyMaterial store = KeyMaterial.file(keystore, keystorePassword);
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(
          TlsContexts.keyManagers(
              "PKIX", store.keys(store, keyPassword == null ? keystorePassword : keyPassword)),
          truststore == null
              ? null
              : TlsContexts.trustManagers(
                  TlsContexts.trustStore(
                      KeyMaterial.file(truststore, truststorePassword).certificates())),
          null);
      return context;
    } catch (GeneralSecurityException | IOException | IllegalArgumentException e) {
      String hint =
          e.getCause() instanceof UnrecoverableKeyException
              ? " (is --key-manager-password right?)"
              : "";
      throw new IllegalArgumentException(Futures.describe(e) + hint, e);
    }
  }
}
