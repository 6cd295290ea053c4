package dev.understudy.client;

import static java.util.Objects.requireNonNull;

import com.typesafe.config.Config;
import dev.understudy.client.internal.Timeouts;
import dev.understudy.client.internal.config.ProxyRules;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.JsonCodec;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Url;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.transport.tls.KeyMaterial;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.net.ssl.SSLContext;

/**
 * Sets up a {@link Client}. A later setting overrules an earlier one, and a zero duration means no
 * bound. Not safe for several threads; what it has built is not affected by later changes.
 */
public final class ClientBuilder {
  private final ClientOptions setup = new ClientOptions();

  ClientBuilder() {}

  /**
   * Applies the keys under {@code play.ws} and {@code understudy.client} in an application's whole
   * configuration. Keys that have no effect are named in a warning.
   *
   * @throws IllegalArgumentException if a value is wrong, or a key has been replaced by another
   */
  public ClientBuilder config(Config config) {
    ConfigKeys.apply(config, this, setup);
    return this;
  }

  /**
   * Sets what relative URLs are appended to: {@code /users} on {@code https://example.com/v2} is
   * {@code https://example.com/v2/users}.
   */
  public ClientBuilder baseUrl(String url) {
    Url base = Url.of(url);
    if (!base.isAbsolute() || !List.of("http", "https").contains(base.scheme())) {
      throw new IllegalArgumentException(
          "The base URL must start with http:// or https:// and a host, unlike \""
              + HttpSyntax.printable(base.toString())
              + "\"");
    }
    setup.baseUrl = base;
    return this;
  }

  /** Sets a header for every call that does not have its own. */
  public ClientBuilder header(String name, String value) {
    setup.headers = setup.headers.with(name, value);
    return this;
  }

  /** Sets the {@code User-Agent}, which is {@code Understudy} by default. Empty text sends none. */
  public ClientBuilder userAgent(String userAgent) {
    setup.headers =
        userAgent.isEmpty()
            ? setup.headers.without("User-Agent")
            : setup.headers.with("User-Agent", userAgent);
    return this;
  }

  /**
   * Sets the credentials for every call that has neither its own nor an {@code Authorization}
   * header, whatever URL it names.
   */
  public ClientBuilder auth(Auth auth) {
    setup.calls.auth = requireNonNull(auth, "auth");
    return this;
  }

  /** Bounds each buffered call, up to the last byte of its body; 2 minutes by default. */
  public ClientBuilder timeout(Duration timeout) {
    setup.timeout = Timeouts.checked("timeout", timeout);
    return this;
  }

  /** Sets how long a server may stay silent while a call waits for it; 2 minutes by default. */
  public ClientBuilder idleTimeout(Duration timeout) {
    setup.transport.idleTimeout = Timeouts.checked("idle timeout", timeout);
    return this;
  }

  /** Bounds connecting to each address of a host, and each handshake; 10 seconds by default. */
  public ClientBuilder connectTimeout(Duration timeout) {
    setup.transport.connectTimeout = Timeouts.checked("connect timeout", timeout);
    return this;
  }

  /**
   * Sets how long {@link Client#close()} waits for calls; 5 seconds by default. Here zero means not
   * at all.
   */
  public ClientBuilder closeTimeout(Duration timeout) {
    setup.closeTimeout = Timeouts.checked("close timeout", timeout);
    return this;
  }

  /** Sets whether redirects are followed, as they are by default. */
  public ClientBuilder followRedirects(boolean follow) {
    setup.calls.followRedirects = follow;
    return this;
  }

  /** Sets how many redirects one call may follow; 20 by default, and at most 100. */
  public ClientBuilder maxRedirects(int most) {
    if (most < 0 || most > 100) {
      throw new IllegalArgumentException(
          "The number of redirects must be from 0 to 100, not " + most);
    }
    setup.maxRedirects = most;
    return this;
  }

  /** Sets whether requests ask for gzip and deflate, as they do by default. */
  public ClientBuilder compression(boolean ask) {
    setup.compression = ask;
    return this;
  }

  /**
   * Sets whether gzip and deflate answers are decompressed, asked for or not, as they are by
   * default.
   */
  public ClientBuilder decompress(boolean decompress) {
    setup.calls.decompress = decompress;
    return this;
  }

  /**
   * With false, URLs and added query values go out unescaped, but for what would break the request
   * line.
   */
  public ClientBuilder urlEncoding(boolean encode) {
    setup.urlEncoding = encode;
    return this;
  }

  /** Keeps cookies between calls. Without a jar they last for one redirect chain. */
  public ClientBuilder cookieJar(CookieJar jar) {
    setup.calls.cookieJar = requireNonNull(jar, "jar");
    return this;
  }

  /**
   * Adds a filter that sees each call once, before redirects and credentials; the first added is
   * the outermost. The answer that it gets is buffered unless the call is a stream. A {@link
   * CurlLogger} is always put among the {@linkplain #networkFilter network filters}, and a {@link
   * CookieJar} becomes the {@linkplain #cookieJar jar}.
   */
  public ClientBuilder filter(Filter filter) {
    setup.calls.add(filter);
    return this;
  }

  /**
   * Adds a filter that sees each request as it is sent, and each answer before it is decompressed
   * or buffered: every redirect, retry and round of authentication.
   */
  public ClientBuilder networkFilter(Filter filter) {
    setup.calls.addToNetwork(filter);
    return this;
  }

  /** Sets the bounds on what is held in memory, such as {@link Limit#BUFFERED_BODY}. */
  public ClientBuilder limits(Limits limits) {
    setup.transport.limits = requireNonNull(limits, "limits");
    return this;
  }

  /** Sets the codec for {@link Call#json} and for reading answers. */
  public ClientBuilder jsonCodec(JsonCodec codec) {
    setup.codec = requireNonNull(codec, "codec");
    return this;
  }

  /** Sets whether connections are used again, as they are by default. */
  public ClientBuilder keepAlive(boolean keepAlive) {
    setup.transport.keepAlive = keepAlive;
    return this;
  }

  /**
   * Bounds the connections to one host and port; further calls wait. There is no bound by default.
   */
  public ClientBuilder maxConnectionsPerHost(int most) {
    setup.transport.maxConnectionsPerHost = atLeast(1, most, "connections per host");
    return this;
  }

  /** Bounds all connections; further calls wait. There is no bound by default. */
  public ClientBuilder maxConnections(int most) {
    setup.transport.maxConnectionsTotal = atLeast(1, most, "connections");
    return this;
  }

  /** Sets the age from which a connection takes no more calls. There is none by default. */
  public ClientBuilder maxConnectionLifetime(Duration lifetime) {
    setup.transport.maxConnectionLifetime = Timeouts.checked("connection lifetime", lifetime);
    return this;
  }

  /** Sets how long an unused connection is kept; 1 minute by default. */
  public ClientBuilder pooledIdleTimeout(Duration timeout) {
    setup.transport.pooledIdleTimeout = Timeouts.checked("pooled idle timeout", timeout);
    return this;
  }

  /** Sets how often a call may move on from a pooled connection that proves dead; 5 by default. */
  public ClientBuilder staleConnectionRetries(int most) {
    setup.transport.staleRetries = atLeast(0, most, "retries");
    return this;
  }

  static int atLeast(int least, int value, String what) {
    if (value < least) {
      throw new IllegalArgumentException(
          "The number of " + what + " must be at least " + least + ", not " + value);
    }
    return value;
  }

  /** Sets whether HTTP/2 is offered over TLS, as it is by default. */
  public ClientBuilder http2(boolean offer) {
    setup.transport.http2 = offer;
    return this;
  }

  /** Sets whether plain connections speak HTTP/2 without asking, for servers that are known to. */
  public ClientBuilder http2PriorKnowledge(boolean assume) {
    setup.transport.http2PriorKnowledge = assume;
    return this;
  }

  /** Uses this context for TLS, in place of any stores given so far. */
  public ClientBuilder tls(SSLContext context) {
    setup.tls.use(requireNonNull(context, "context"));
    return this;
  }

  /**
   * Trusts the certificates in a PEM, DER or JKS file, and no longer the JVM's own. Files from
   * other calls of this and of {@link #alsoTrust(Path)} are trusted too.
   */
  public ClientBuilder trustOnly(Path file) {
    setup.tls.trust(KeyMaterial.file(file, null));
    return this;
  }

  /** Like {@link #trustOnly(Path)}, for a PKCS12 or JKS file with a password. */
  public ClientBuilder trustOnly(Path file, String password) {
    setup.tls.trust(KeyMaterial.file(file, password));
    return this;
  }

  /** Adds the certificates in a PEM, DER or JKS file to those that are trusted so far. */
  public ClientBuilder alsoTrust(Path file) {
    setup.tls.alsoTrust(KeyMaterial.file(file, null));
    return this;
  }

  /** Like {@link #alsoTrust(Path)}, for a PKCS12 or JKS file with a password. */
  public ClientBuilder alsoTrust(Path file, String password) {
    setup.tls.alsoTrust(KeyMaterial.file(file, password));
    return this;
  }

  /** The same as {@link #trustOnly(Path)}. */
  public ClientBuilder trust(Path file) {
    return trustOnly(file);
  }

  /** The same as {@link #trustOnly(Path, String)}. */
  public ClientBuilder trust(Path file, String password) {
    return trustOnly(file, password);
  }

  /**
   * Presents a certificate to servers that ask: from a PKCS12 or JKS file, or a PEM file with the
   * key and its chain. The password is empty if there is none.
   */
  public ClientBuilder clientCertificate(Path file, String password) {
    setup.tls.present(KeyMaterial.file(file, password));
    return this;
  }

  /** Allows only these versions of TLS, such as {@code TLSv1.3}. */
  public ClientBuilder tlsProtocols(String... protocols) {
    setup.tls.protocols = List.of(protocols);
    return this;
  }

  /**
   * With true, no certificate or host name is checked, so anyone on the way can read and change
   * calls.
   */
  public ClientBuilder acceptAnyCertificate(boolean accept) {
    setup.tls.acceptAny(accept);
    return this;
  }

  /**
   * Sends calls through a proxy, whatever the system properties say.
   *
   * @param url {@code http://host:port} or {@code socks5://host:port}, with {@code user:password@}
   *     if it needs them
   * @param exceptHosts hosts to call directly, each of which may start or end with {@code *}
   */
  public ClientBuilder proxy(String url, String... exceptHosts) {
    setup.proxies = ProxyRules.of(url, List.of(exceptHosts));
    return this;
  }

  /**
   * Sets whether {@code http.proxyHost} and the related system properties apply, as they do by
   * default. They are read once, by {@link #build()}.
   */
  public ClientBuilder useProxyProperties(boolean use) {
    setup.useProxyProperties = use;
    return this;
  }

  /**
   * Looks hosts up in place of the JVM. It runs on a worker thread, and gives the addresses to try
   * in order: none for an unknown host.
   */
  public ClientBuilder resolver(Function<String, List<InetAddress>> resolver) {
    setup.transport.resolver = resolver::apply;
    return this;
  }

  /**
   * Gives each new connection's Netty pipeline to a hook, once any TLS is set up: a handler added
   * last sees the plain bytes.
   *
   * @param type {@code io.netty.channel.ChannelPipeline.class}
   */
  public <P> ClientBuilder pipeline(Class<P> type, Consumer<? super P> hook) {
    setup.transport.pipeline =
        setup.transport.pipeline.andThen(pipeline -> hook.accept(type.cast(pipeline)));
    return this;
  }

  ClientBuilder scheduler(Scheduler scheduler) {
    setup.scheduler = scheduler;
    return this;
  }

  /**
   * Creates the client. Key and trust stores are read now.
   *
   * @throws IllegalArgumentException if one cannot be used
   */
  public Client build() {
    return new Client(ClientPipeline.overSockets(setup));
  }

  /**
   * Creates a client that calls a handler without a socket. Settings for connections, the idle
   * timeout among them, have no effect, and the base URL is {@code http://localhost} unless set.
   */
  public Client build(Handler handler) {
    return new Client(ClientPipeline.inMemory(setup, requireNonNull(handler, "handler")));
  }
}
