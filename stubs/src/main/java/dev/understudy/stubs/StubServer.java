package dev.understudy.stubs;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.server.Server;
import dev.understudy.stubs.internal.admin.AdminAccessControl;
import dev.understudy.stubs.internal.admin.AdminApi;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * {@link Stubs} on a socket, with the admin API under {@code /__admin}. Closing it closes the
 * stubs.
 */
public final class StubServer implements AutoCloseable {
  private final Stubs stubs;
  private final boolean adminOn;
  private final List<Server> servers = new CopyOnWriteArrayList<>();
  private final CompletableFuture<@Nullable Void> stopped = new CompletableFuture<>();
  private volatile @Nullable String httpsUrl;

  private StubServer(Stubs stubs, boolean adminOn) {
    this.stubs = stubs;
    this.adminOn = adminOn;
  }

  /** Starts without stubs on a free port of 127.0.0.1. */
  public static StubServer start() {
    return start(Stubs.create());
  }

  /** Serves the stubs of a folder on a free port of 127.0.0.1. */
  public static StubServer start(Path root) {
    return start(Stubs.load(root));
  }

  /** Serves these stubs on a free port of 127.0.0.1. */
  public static StubServer start(Stubs stubs) {
    return builder().start(stubs);
  }

  /** Starts from the settings of {@link #start(Stubs)}. */
  public static Builder builder() {
    return new Builder();
  }

  /** The stubs that it serves. */
  public Stubs stubs() {
    return stubs;
  }

  /** The port of {@link #url()}. */
  public int port() {
    return servers.get(0).port();
  }

  /** Where this machine reaches it, without a final slash: by HTTP, unless that is disabled. */
  public String url() {
    return servers.get(0).url();
  }

  /** Where this machine reaches it by HTTPS, if it can. */
  public Optional<String> httpsUrl() {
    return Optional.ofNullable(httpsUrl);
  }

  /** Whether the admin API answers. See {@link Builder#bindAddress}. */
  public boolean isAdminOn() {
    return adminOn;
  }

  /**
   * Completes when it has stopped, by {@link #close()} or through the admin API. It fails if the
   * server had to stop by itself; see {@link Server#stopped()}.
   */
  public CompletableFuture<@Nullable Void> stopped() {
    return stopped.copy();
  }

  /** Lets calls in flight finish, within the server's stop timeout, and frees everything. */
  @Override
  public void close() {
    stop(null);
  }

  private synchronized void stop(@Nullable Throwable failure) {
    if (!stopped.isDone()) {
      try (stubs) {
        servers.forEach(Server::close);
      } finally {
        if (failure == null) {
          stopped.complete(null);
        } else {
          stopped.completeExceptionally(failure);
        }
      }
    }
  }

  /** The settings of a stub server. Not safe for several threads. */
  public static final class Builder {
    private String bindAddress = "127.0.0.1";
    private int port;
    private boolean http = true;
    private int httpsPort;
    private @Nullable SSLContext tls;
    private Consumer<Server.Builder> tuning = server -> {};
    private @Nullable Filter filter;
    private boolean admin = true;
    private @Nullable String credentials;
    private boolean openAdmin;
    private boolean adminRequiresHttps;
    private final Set<String> adminHosts = new HashSet<>();
    private Redaction redaction = Redaction.defaults();

    private Builder() {}

    /** The HTTP port; the default, 0, is any free one. */
    public Builder port(int port) {
      this.port = port;
      return this;
    }

    /**
     * The address to listen on; 127.0.0.1 by default. On any but a loopback address the admin API
     * is off, unless it has {@link #adminCredentials} or {@link #openAdmin()} is called.
     */
    public Builder bindAddress(String bindAddress) {
      this.bindAddress = requireNonNull(bindAddress, "bindAddress");
      return this;
    }

    /** Also listens for HTTPS, on this port or for 0 on any free one. */
    public Builder https(int port, SSLContext tls) {
      this.httpsPort = port;
      this.tls = requireNonNull(tls, "tls");
      return this;
    }

    /** Listens for {@link #https} only. */
    public Builder disableHttp() {
      this.http = false;
      return this;
    }

    /** Changes other settings of each underlying server. The address and port set here win. */
    public Builder server(Consumer<Server.Builder> tuning) {
      this.tuning = this.tuning.andThen(tuning);
      return this;
    }

    /**
     * Adds a filter around the stubs, inside those added before. The admin API's calls do not pass
     * it.
     */
    public Builder filter(Filter filter) {
      this.filter = this.filter == null ? filter : this.filter.andThen(filter);
      return this;
    }

    /** Makes the admin API ask for these credentials, by Basic authentication. */
    public Builder adminCredentials(String user, String password) {
      if (user.contains(":") || password.isEmpty()) {
        throw new IllegalArgumentException(
            "The admin API needs a user name without a colon, and a password that is not empty");
      }
      this.credentials = user + ":" + password;
      return this;
    }

    /**
     * Lets anyone who reaches a network address use the admin API. They can read every call, and
     * make this machine call others.
     */
    public Builder openAdmin() {
      this.openAdmin = true;
      return this;
    }

    /**
     * Adds a host name by which the admin API may be called while it listens on loopback, besides
     * {@code localhost} and the loopback addresses.
     */
    public Builder adminHost(String name) {
      adminHosts.add(name.toLowerCase(Locale.ROOT));
      return this;
    }

    /** Makes the admin API refuse plain HTTP. */
    public Builder adminRequiresHttps() {
      this.adminRequiresHttps = true;
      return this;
    }

    /** Leaves the admin API out, so that {@code /__admin} is a path like any other. */
    public Builder disableAdmin() {
      this.admin = false;
      return this;
    }

    /**
     * What the admin API's recordings and HAR export leave out; {@link Redaction#defaults()} by
     * default.
     */
    public Builder redaction(Redaction redaction) {
      this.redaction = requireNonNull(redaction, "redaction");
      return this;
    }

    /**
     * Starts listening. If that fails, the stubs are closed.
     *
     * @throws UncheckedIOException if the address is unknown, or a port is taken
     */
    public StubServer start(Stubs stubs) {
      InetAddress address = new InetSocketAddress(bindAddress, 0).getAddress();
      boolean loopback = address != null && address.isLoopbackAddress();
      Set<String> hosts = new HashSet<>(adminHosts);
      hosts.add(bindAddress.toLowerCase(Locale.ROOT));
      AdminAccessControl access =
          new AdminAccessControl(loopback, credentials, openAdmin, hosts, adminRequiresHttps);
      StubServer server = new StubServer(stubs, admin && access.isOn());
      Handler handler = filter == null ? stubs : stubs.with(filter);
      if (admin) {
        // Closing waits for the very call that asks for it, so it needs a thread of its own.
        handler =
            handler.with(
                new AdminApi(
                    stubs.engine,
                    access,
                    redaction.names(),
                    () -> new Thread(server::close, "understudy-shutdown").start()));
      }
      try {
        if (tls == null && (!http || adminRequiresHttps)) {
          throw new IllegalArgumentException("Plain HTTP is refused, but no HTTPS port is set");
        }
        if (http) {
          server.servers.add(listener(stubs, port).start(handler));
        }
        if (tls != null) {
          Server secure = listener(stubs, httpsPort).tls(tls).start(handler);
          server.servers.add(secure);
          server.httpsUrl = secure.url();
        }
        for (Server each : server.servers) {
          each.stopped()
              .exceptionally(
                  failure -> {
                    server.stop(failure);
                    return null;
                  });
        }
        return server;
      } catch (RuntimeException e) {
        server.close();
        throw e;
      }
    }

    private Server.Builder listener(Stubs stubs, int port) {
      Server.Builder builder = Server.builder().limits(stubs.engine.limits());
      tuning.accept(builder);
      return builder.bindAddress(bindAddress).port(port);
    }
  }
}
