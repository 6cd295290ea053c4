package dev.understudy.junit;

import com.typesafe.config.Config;
import dev.understudy.client.Client;
import dev.understudy.client.ClientBuilder;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Application;
import dev.understudy.server.Mode;
import dev.understudy.server.SelfSigned;
import dev.understudy.server.Server;
import dev.understudy.server.Sessions;
import java.time.Duration;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * An application under test, with a client for it and perhaps a server. It owns all three, and
 * needs no test framework.
 */
public final class TestApp implements AutoCloseable {
  static final String PORT = "testserver.port";

  private final Application application;
  private final @Nullable Server server;
  private final @Nullable SSLContext tls;
  private final Client client;

  private TestApp(Application application, @Nullable Server server, @Nullable SSLContext tls) {
    this.application = application;
    this.server = server;
    this.tls = tls;
    this.client = newClient(settings -> {});
  }

  /** Prepares an application in test mode. */
  public static Application.Builder builder(AppFactory factory) {
    return Application.builder(factory).mode(Mode.TEST);
  }

  /** Takes over an application, and calls it without a socket. */
  public static TestApp inMemory(Application application) {
    return new TestApp(application, null, null);
  }

  /**
   * Takes over an application, and serves it on a free port, or on {@code testserver.port}. If that
   * fails, the application is closed.
   */
  public static TestApp overHttp(Application application) {
    return serve(application, false, true);
  }

  /** Like {@link #overHttp}, with a new certificate that the client trusts. */
  public static TestApp overHttps(Application application) {
    return serve(application, true, true);
  }

  static TestApp serve(Application application, boolean https, boolean mayFixPort) {
    try {
      Config config = application.context().config();
      Server.Builder settings =
          Server.builder()
              .port(mayFixPort && config.hasPath(PORT) ? config.getInt(PORT) : 0)
              .stopTimeout(Duration.ofSeconds(1));
      SSLContext tls = https ? SelfSigned.localhost().context() : null;
      return new TestApp(
          application, application.serve(tls == null ? settings : settings.tls(tls)), tls);
    } catch (RuntimeException | Error e) {
      try (application) {
        throw e;
      }
    }
  }

  /** The application. */
  public Application application() {
    return application;
  }

  /** One of the application's {@link Application#component components}. */
  public <T> T component(Class<T> type) {
    return application.component(type);
  }

  /** Whether there is a server. */
  public boolean hasServer() {
    return server != null;
  }

  /**
   * The server.
   *
   * @throws IllegalStateException if the application is called in memory
   */
  public Server server() {
    if (server == null) {
      throw new IllegalStateException(
          "This application has no server; use @WithServer, Fixtures.serving or TestApp.overHttp");
    }
    return server;
  }

  /** The {@link #server()}'s URL, without a final slash. */
  public String url() {
    return server().url();
  }

  /**
   * The client whose relative URLs go to the application. It follows redirects, and keeps no
   * cookies.
   */
  public Client client() {
    return client;
  }

  /**
   * Makes another such client, with a cookie jar for instance. It is closed with the application.
   */
  public Client newClient(Consumer<ClientBuilder> customise) {
    ClientBuilder settings =
        Client.builder()
            .filter(
                TestRequest.signingWith(
                    () ->
                        application
                            .findComponent(Sessions.class)
                            .orElseGet(application.context()::sessions)));
    if (server != null) {
      settings.baseUrl(server.url()).useProxyProperties(false).closeTimeout(Duration.ofSeconds(1));
    }
    if (tls != null) {
      settings.tls(tls);
    }
    customise.accept(settings);
    Client made = server == null ? settings.build(application) : settings.build();
    application.context().onStop(made);
    return made;
  }

  /** Stops the clients, the server and the application. */
  @Override
  public void close() {
    application.close();
  }
}
