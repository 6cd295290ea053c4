package dev.understudy.server;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Handler;
import dev.understudy.http.Limits;
import dev.understudy.transport.ServerSettings;
import dev.understudy.transport.server.ServerTransport;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * A socket in front of a {@link Handler}, speaking HTTP/1.1 and HTTP/2. It adds no header of its
 * own but the framing. A running server keeps the JVM alive until it is closed.
 */
public final class Server implements AutoCloseable {
  private final ServerTransport transport;
  private final boolean tls;
  private final Duration stopTimeout;

  private Server(ServerTransport transport, boolean tls, Duration stopTimeout) {
    this.transport = transport;
    this.tls = tls;
    this.stopTimeout = stopTimeout;
  }

  /** Starts plain HTTP on a free port of 127.0.0.1. */
  public static Server start(Handler handler) {
    return builder().start(handler);
  }

  /** Starts from the settings of {@link #start}. */
  public static Builder builder() {
    return new Builder();
  }

  /** The port that it listens on. */
  public int port() {
    return transport.address().getPort();
  }

  /** Where this machine reaches it, without a final slash: {@code http://127.0.0.1:49152}. */
  public String url() {
    InetAddress address = transport.address().getAddress();
    String host = address.isAnyLocalAddress() ? "127.0.0.1" : address.getHostAddress();
    return (tls ? "https://" : "http://")
        + (host.indexOf(':') >= 0 ? "[" + host + "]" : host)
        + ":"
        + port();
  }

  /**
   * Completes when it has stopped. If one of its I/O threads dies, as of a full heap, the server
   * stops by itself, and this fails with an {@link IllegalStateException} that says why.
   */
  public CompletableFuture<@Nullable Void> stopped() {
    return transport.stopped();
  }

  /**
   * Stops accepting, lets calls in flight finish within the stop timeout, and frees every thread.
   */
  @Override
  public void close() {
    transport.stop(stopTimeout);
  }

  /** The settings of a server. Not safe for several threads. */
  public static final class Builder {
    /** Anything longer would overflow a count of nanoseconds. */
    private static final Duration FOR_EVER = Duration.ofDays(36_500);

    private String bindAddress = "127.0.0.1";
    private int port;
    private @Nullable SSLContext tls;
    private boolean requireClientCertificate;
    private boolean http2 = true;
    private Limits limits = Limits.defaults();
    private Duration stopTimeout = Duration.ofSeconds(5);

    private Builder() {}

    /** The port; the default, 0, is any free one. */
    public Builder port(int port) {
      if (port < 0 || port > 65535) {
        throw new IllegalArgumentException("A port is from 0 to 65535, unlike " + port);
      }
      this.port = port;
      return this;
    }

    /** The address or host name to listen on; 127.0.0.1 by default. */
    public Builder bindAddress(String bindAddress) {
      this.bindAddress = requireNonNull(bindAddress, "bindAddress");
      return this;
    }

    /** Speaks HTTPS with this context's key. */
    public Builder tls(SSLContext tls) {
      this.tls = requireNonNull(tls, "tls");
      return this;
    }

    /** Speaks HTTPS with a new {@link SelfSigned#localhost() self-signed} certificate. */
    public Builder https() {
      return tls(SelfSigned.localhost().context());
    }

    /** Whether HTTPS callers must show a certificate that the context trusts; off by default. */
    public Builder requireClientCertificate(boolean require) {
      this.requireClientCertificate = require;
      return this;
    }

    /** Whether callers may use HTTP/2, by ALPN or with prior knowledge; on by default. */
    public Builder http2(boolean http2) {
      this.http2 = http2;
      return this;
    }

    /** The limits on connections and requests. */
    public Builder limits(Limits limits) {
      this.limits = requireNonNull(limits, "limits");
      return this;
    }

    /** How long {@link Server#close()} waits for calls in flight; 5 seconds by default. */
    public Builder stopTimeout(Duration stopTimeout) {
      if (stopTimeout.isNegative()) {
        throw new IllegalArgumentException(
            "The stop timeout cannot be negative, unlike " + stopTimeout);
      }
      this.stopTimeout = stopTimeout.compareTo(FOR_EVER) < 0 ? stopTimeout : FOR_EVER;
      return this;
    }

    /**
     * Starts listening.
     *
     * @throws UncheckedIOException if the address is unknown, or the port is taken
     * @throws IllegalStateException if client certificates are required without TLS
     */
    public Server start(Handler handler) {
      requireNonNull(handler, "handler");
      if (requireClientCertificate && tls == null) {
        throw new IllegalStateException(
            "Callers can show a certificate only over HTTPS; give tls a context that trusts theirs");
      }
      InetSocketAddress address = new InetSocketAddress(bindAddress, port);
      if (address.isUnresolved()) {
        throw new UncheckedIOException(
            "Cannot listen on " + bindAddress + ": there is no such address",
            new UnknownHostException(bindAddress));
      }
      return new Server(
          new ServerTransport(
              new ServerSettings(address, tls, requireClientCertificate, http2, limits), handler),
          tls != null,
          stopTimeout);
    }
  }
}
