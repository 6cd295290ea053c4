package dev.understudy.proxy;

import dev.understudy.http.Attribute;
import dev.understudy.http.Handler;
import dev.understudy.http.Limits;
import dev.understudy.http.Url;
import dev.understudy.transport.ClientSettings;
import dev.understudy.transport.ClientTransport;
import java.time.Duration;
import javax.net.ssl.SSLContext;

/**
 * Passes requests on to real services, untouched but for the headers that belong to a connection.
 * It follows no redirect, decodes nothing, and streams both ways. It owns a connection pool, which
 * all its targets share; close it to free that.
 */
public final class Forwarder implements AutoCloseable {
  /** On a 502 or 504 of the forwarder's own making: why the target gave no answer. */
  public static final Attribute<Throwable> FAILURE = Attribute.named("forwarding failure");

  private final ClientTransport transport;
  private final boolean preserveHost;

  private Forwarder(Builder builder) {
    this.transport = new ClientTransport(builder.settings);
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
   * Returns a handler that forwards to this base URL, whose path goes before each request's.
   *
   * @throws IllegalArgumentException unless it is an http or https URL without query or credentials
   */
  public Handler to(Url target) {
    return new Forwarding(transport, target, preserveHost);
  }

  /** Like {@link #to(Url)}. */
  public Handler to(String target) {
    return to(Url.of(target));
  }

  /** Fails the calls still in flight, and frees the connections and threads. */
  @Override
  public void close() {
    transport.close(Duration.ZERO);
  }

  /** The settings of a forwarder. Not safe for several threads. */
  public static final class Builder {
    private final ClientSettings settings = new ClientSettings();
    private boolean preserveHost;

    private Builder() {
      settings.useServerLoops = true;
    }

    /** How long a target may stay silent before the answer is 504; 2 minutes by default. */
    public Builder timeout(Duration timeout) {
      settings.idleTimeout = timeout;
      return this;
    }

    /** How long connecting may take before the answer is 504; 10 seconds by default. */
    public Builder connectTimeout(Duration timeout) {
      settings.connectTimeout = timeout;
      return this;
    }

    /** Whom to trust and which client certificate to show; the JVM's own by default. */
    public Builder tls(SSLContext tls) {
      settings.tls = tls;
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

    /** Creates the forwarder. It starts no thread until it needs one. */
    public Forwarder build() {
      return new Forwarder(this);
    }
  }
}
