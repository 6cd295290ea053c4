package dev.understudy.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import org.eclipse.jetty.alpn.server.ALPNServerConnectionFactory;
import org.eclipse.jetty.http.UriCompliance;
import org.eclipse.jetty.http2.server.HTTP2CServerConnectionFactory;
import org.eclipse.jetty.http2.server.HTTP2ServerConnectionFactory;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.security.Authenticator;
import org.eclipse.jetty.security.Constraint;
import org.eclipse.jetty.security.HashLoginService;
import org.eclipse.jetty.security.LoginService;
import org.eclipse.jetty.security.SecurityHandler;
import org.eclipse.jetty.security.UserStore;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.SslConnectionFactory;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.security.Credential;
import org.eclipse.jetty.util.ssl.SslContextFactory;

/** An embedded Jetty on a loopback port. */
final class Jetty implements AutoCloseable {
  /** One request and its answer, for code that may block. */
  record Exchange(Request request, Response response) {
    String header(String name) {
      return request.getHeaders().get(name);
    }

    String path() {
      return request.getHttpURI().getPath();
    }

    String query(String name) {
      return Request.extractQueryParameters(request).getValue(name);
    }

    int connection() {
      return Request.getRemotePort(request);
    }

    InputStream in() {
      return Content.Source.asInputStream(request);
    }

    String body() throws IOException {
      return new String(in().readAllBytes(), UTF_8);
    }

    OutputStream out() {
      return Content.Sink.asOutputStream(response);
    }

    Exchange status(int status) {
      response.setStatus(status);
      return this;
    }

    Exchange add(String name, String value) {
      response.getHeaders().add(name, value);
      return this;
    }

    void send(String text) throws IOException {
      send(text.getBytes(UTF_8));
    }

    void send(byte[] bytes) throws IOException {
      Content.Sink.write(response, true, ByteBuffer.wrap(bytes));
    }
  }

  interface Script {
    void run(Exchange exchange) throws Exception;
  }

  private final Server server = new Server();
  private final ServerConnector connector;
  private final String scheme;

  private Jetty(Handler handler, SslContextFactory.Server tls) throws Exception {
    HttpConfiguration http = new HttpConfiguration();
    http.setUriCompliance(UriCompliance.UNSAFE);
    http.addCustomizer(new SecureRequestCustomizer(false));
    connector =
        tls == null
            ? new ServerConnector(
                server,
                1,
                1,
                new HttpConnectionFactory(http),
                new HTTP2CServerConnectionFactory(http))
            : new ServerConnector(
                server,
                1,
                1,
                new SslConnectionFactory(tls, "alpn"),
                new ALPNServerConnectionFactory("h2", "http/1.1"),
                new HTTP2ServerConnectionFactory(http),
                new HttpConnectionFactory(http));
    scheme = tls == null ? "http" : "https";
    connector.setHost("127.0.0.1");
    server.addConnector(connector);
    server.setHandler(handler);
    server.start();
  }

  static Jetty start(Script script) throws Exception {
    return serve(handler(script));
  }

  static Jetty serve(Handler handler) throws Exception {
    return new Jetty(handler, null);
  }

  static Jetty startTls(SSLContext context, Consumer<SslContextFactory.Server> setUp, Script script)
      throws Exception {
    SslContextFactory.Server tls = new SslContextFactory.Server();
    tls.setSslContext(context);
    setUp.accept(tls);
    return new Jetty(handler(script), tls);
  }

  /** Echoes the requests of those who have logged in. */
  static Jetty guarded(Authenticator authenticator, LoginService users) throws Exception {
    SecurityHandler.PathMapped security = new SecurityHandler.PathMapped(handler(Jetty::echo));
    security.put("/*", Constraint.ANY_USER);
    security.setAuthenticator(authenticator);
    security.setLoginService(users);
    return serve(security);
  }

  static LoginService users(String name, String password) {
    UserStore store = new UserStore();
    store.addUser(name, Credential.getCredential(password), new String[] {"user"});
    HashLoginService users = new HashLoginService("shop");
    users.setUserStore(store);
    return users;
  }

  private static Handler handler(Script script) {
    return new Handler.Abstract() {
      @Override
      public boolean handle(Request request, Response response, Callback callback)
          throws Exception {
        script.run(new Exchange(request, response));
        callback.succeeded();
        return true;
      }
    };
  }

  /** Answers with the request line, the headers and the body. */
  static void echo(Exchange exchange) throws IOException {
    StringBuilder text =
        new StringBuilder(
            exchange.request.getMethod()
                + " "
                + exchange.request.getHttpURI().getPathQuery()
                + "\n");
    exchange
        .request
        .getHeaders()
        .forEach(field -> text.append(field.getLowerCaseName() + ": " + field.getValue() + "\n"));
    exchange.send(text + "\n" + exchange.body());
  }

  int port() {
    return connector.getLocalPort();
  }

  String url() {
    return scheme + "://127.0.0.1:" + port();
  }

  @Override
  public void close() throws Exception {
    server.stop();
  }
}
