package dev.understudy.proxy;

import dev.understudy.http.Attribute;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.proxy.internal.ProxyAttributes;
import dev.understudy.transport.ClientSettings;
import dev.understudy.transport.ProxyServer;
import dev.understudy.transport.client.ClientTransport;
import dev.understudy.transport.tls.KeyMaterial;
import dev.understudy.transport.tls.TlsContexts;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.function.UnaryOperator;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Passes requests on to real services, untouched but for the headers that belong to a connection.
 * It follows no redirect, decodes nothing, streams both ways, and carries WebSocket connections. It
 * owns a connection pool, which all its targets share; close it to free that.
 */
public final class Forwarder implements AutoCloseable {
  /**
   * On an answer of the proxy's own making, such as a 502, a 504 or the 403 for a host that is not
   * allowed: why no target answered.
   */
  public static final Attribute<Throwable> FAILURE = Attribute.named("forwarding failure");

  private final ClientTransport transport;
  private final UpstreamCaller upstream;
  private final boolean preserveHost;

  private Forwarder(Builder builder) {
    ClientSettings settings = builder.settings.copy();
    Optional<ProxyServer> proxy = Optional.ofNullable(builder.proxy);
    settings.proxy = url -> proxy;
    if (!builder.identity.isEmpty() || !builder.trusted.isEmpty()) {
      if (settings.tls != null) {
        throw new IllegalStateException("Give either a TLS context or certificate files, not both");
      }
      settings.tls = TlsContexts.trusting(builder.identity, builder.trusted, builder.trustJvm);
    }
    this.transport = new ClientTransport(settings);
    this.upstream = new UpstreamCaller(transport, builder.proxy);
    this.preserveHost = builder.preserveHost;
  }

  /** Creates one with the default settings. */
  public static Forwarder create() {
    return builder().build();
  }

  /** Starts from the default settings. */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Returns a handler that forwards to this base URL, whose path goes before each request's. A
   * target that gives no answer becomes a 502 or 504 with {@link #FAILURE}; the stage fails only if
   * the request is cancelled.
   *
   * @throws IllegalArgumentException unless it is an http or https URL without query or credentials
   */
  public Handler to(Url target) {
    return new TargetForwarder(upstream, target, preserveHost);
  }

  /** Like {@link #to(Url)}. */
  public Handler to(String target) {
    return to(Url.of(target));
  }

  /**
   * Returns a filter that forwards each request whose destination its caller named, through a
   * {@link ForwardProxy} or a {@link UrlParameter} further out. It checks the list again, in case a
   * filter in between has changed the URL. All other requests go to the next handler.
   */
  public Filter toNamedHosts(AllowList allowed) {
    return (request, next) -> {
      if (!ProxyAttributes.isNamed(request)) {
        return next.handle(request);
      }
      return allowed.allows(request.url())
          ? toNamedHost(request)
          : AllowList.refuse(request, request.url());
    };
  }

  /** Sends a request, or opens a tunnel, to its own URL, which has been checked. */
  CompletionStage<Response> toNamedHost(Request request) {
    return upstream.send(
        request.withHeaders(UpstreamCaller.outgoing(request)), UnaryOperator.identity());
  }

  /** Fails the calls still in flight, and frees the connections and threads. */
  @Override
  public void close() {
    transport.close(Duration.ZERO);
  }

  /** The settings of a forwarder. Not safe for several threads. */
  public static final class Builder {
    private final ClientSettings settings = new ClientSettings();
    private final List<X509Certificate> trusted = new ArrayList<>();
    private List<KeyStore.PrivateKeyEntry> identity = List.of();
    private @Nullable ProxyServer proxy;
    private boolean preserveHost;
    private boolean trustJvm = true;

    private Builder() {
      settings.useServerLoops = true;
    }

    /**
     * How long a target may stay silent before the answer is 504, or is cut if it has begun; 2
     * minutes by default, and zero for ever. Tunnels and WebSockets may be silent for any time.
     *
     * @throws IllegalArgumentException if it is negative
     */
    public Builder timeout(Duration timeout) {
      settings.idleTimeout = checked(timeout);
      return this;
    }

    /**
     * How long connecting may take before the answer is 504; 10 seconds by default, and zero for
     * ever.
     *
     * @throws IllegalArgumentException if it is negative
     */
    public Builder connectTimeout(Duration timeout) {
      settings.connectTimeout = checked(timeout);
      return this;
    }

    private static Duration checked(Duration timeout) {
      if (timeout.isNegative()) {
        throw new IllegalArgumentException("A timeout cannot be negative; zero means none");
      }
      return timeout;
    }

    /** Whom to trust and which client certificate to show; the JVM's own by default. */
    public Builder tls(SSLContext tls) {
      settings.tls = tls;
      return this;
    }

    /**
     * Also trusts the certificates in this PEM or DER file, which is read now.
     *
     * @throws IllegalArgumentException if it cannot be read, or holds none
     */
    public Builder alsoTrust(Path certificates) {
      trusted.addAll(KeyMaterial.file(certificates, null).certificates());
      return this;
    }

    /** Like {@link #alsoTrust}, but the JVM's own certificates are no longer trusted. */
    public Builder trustOnly(Path certificates) {
      alsoTrust(certificates);
      trustJvm = false;
      return this;
    }

    /** The same as {@link #alsoTrust}. */
    public Builder trust(Path certificates) {
      return alsoTrust(certificates);
    }

    /**
     * Shows the certificate in this PKCS #12, JKS or PEM file, which also holds its key, to targets
     * that ask for one. The password is empty if there is none.
     *
     * @throws IllegalArgumentException if it cannot be read or opened
     */
    public Builder clientCertificate(Path file, String password) {
      return clientCertificate(file, file, password);
    }

    /**
     * Like {@link #clientCertificate(Path, String)}, for a certificate and a key in two PEM files.
     */
    public Builder clientCertificate(Path certificate, Path key, String password) {
      identity =
          KeyMaterial.file(key, password).keys(KeyMaterial.file(certificate, password), password);
      return this;
    }

    /**
     * Reaches every target through another proxy: {@code http://host:port} or {@code
     * socks5://host:port}, with a percent-encoded {@code user:password@} if it needs one. By
     * default there is none, whatever the environment says.
     *
     * @throws IllegalArgumentException if the URL has another form
     */
    public Builder upstreamProxy(String url) {
      Url parsed = Url.of(url);
      if (!parsed.isAbsolute()
          || !List.of("http", "socks5").contains(parsed.scheme())
          || !parsed.target().equals("/")) {
        throw new IllegalArgumentException(
            "The upstream proxy must be http://HOST:PORT or socks5://HOST:PORT");
      }
      proxy = ProxyServer.of(parsed);
      return this;
    }

    /** Whether to send the caller's {@code Host} instead of the target's; off by default. */
    public Builder preserveHost(boolean preserveHost) {
      this.preserveHost = preserveHost;
      return this;
    }

    /** The limits on the targets' answers. */
    public Builder limits(Limits limits) {
      settings.limits = limits;
      return this;
    }

    /**
     * Creates the forwarder. It starts no thread until it needs one.
     *
     * @throws IllegalStateException if it was given both a TLS context and certificate files
     */
    public Forwarder build() {
      return new Forwarder(this);
    }
  }
}
