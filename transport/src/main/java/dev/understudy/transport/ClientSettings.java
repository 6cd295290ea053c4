package dev.understudy.transport;

import dev.understudy.http.Limits;
import dev.understudy.http.Url;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/** The settings of a client's transport. A zero duration means no timeout. */
public final class ClientSettings implements Cloneable {
  /** Looks a host up. It is called on a worker thread, and may block. */
  @FunctionalInterface
  public interface Resolver {
    List<InetAddress> resolve(String host) throws UnknownHostException;
  }

  /** For each address of a host, and again for the proxy's and TLS's handshakes. */
  public Duration connectTimeout = Duration.ofSeconds(10);

  /** How long the peer may be silent, or refuse our bytes, while a call waits for it. */
  public Duration idleTimeout = Duration.ofMinutes(2);

  public Duration pooledIdleTimeout = Duration.ofMinutes(1);
  public Duration maxConnectionLifetime = Duration.ZERO;
  public int maxConnectionsPerHost = Integer.MAX_VALUE;
  public int maxConnectionsTotal = Integer.MAX_VALUE;
  public boolean keepAlive = true;

  /** How often a call may move to a new connection because a pooled one was stale. */
  public int staleRetries = 5;

  /** Whether to offer HTTP/2 by ALPN. */
  public boolean http2 = true;

  /** Whether to speak HTTP/2 on plain connections, without asking. */
  public boolean http2PriorKnowledge;

  /** Null is the JVM's default context. */
  public @Nullable SSLContext tls;

  public boolean verifyHostname = true;

  /** Adjusts protocols and cipher suites before each handshake. */
  public Consumer<SSLParameters> tlsParameters = parameters -> {};

  public Function<Url, Optional<ProxyServer>> proxy = url -> Optional.empty();
  public Resolver resolver = host -> List.of(InetAddress.getAllByName(host));

  /**
   * Is given the Netty {@code ChannelPipeline} of each new connection once any TLS is set up, so
   * that a handler added last sees the plain bytes.
   */
  public Consumer<Object> pipeline = pipeline -> {};

  /** Whether a call made on a server's event loop stays there, as a proxied one should. */
  public boolean useServerLoops;

  public Limits limits = Limits.defaults();

  public ClientSettings() {}

  /** An independent copy. A shallow one suffices, since no value is changed in place. */
  public ClientSettings copy() {
    try {
      return (ClientSettings) super.clone();
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }
}
