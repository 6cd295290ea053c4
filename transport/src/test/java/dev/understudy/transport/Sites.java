package dev.understudy.transport;

import dev.understudy.http.Handler;
import dev.understudy.http.Limits;
import dev.understudy.transport.client.ClientTransport;
import dev.understudy.transport.server.ServerTransport;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;

/** Starts servers and clients on loopback, and stops them after the test. */
final class Sites implements org.junit.jupiter.api.extension.AfterEachCallback, AutoCloseable {
  private final Deque<Runnable> stops = new ArrayDeque<>();

  ServerTransport server(Handler handler, Limits limits, SSLContext tls) {
    ServerTransport server =
        new ServerTransport(
            new ServerSettings(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                tls,
                false,
                true,
                limits),
            handler);
    stops.push(() -> server.stop(Duration.ZERO));
    return server;
  }

  int serve(Handler handler, Limits limits) {
    return server(handler, limits, null).address().getPort();
  }

  int serve(Handler handler) {
    return serve(handler, Limits.defaults());
  }

  ClientTransport client(Consumer<ClientSettings> setUp) {
    ClientSettings settings = new ClientSettings();
    setUp.accept(settings);
    ClientTransport client = new ClientTransport(settings);
    stops.push(() -> client.close(Duration.ZERO));
    return client;
  }

  @Override
  public void afterEach(org.junit.jupiter.api.extension.ExtensionContext context) {
    close();
  }

  @Override
  public void close() {
    while (!stops.isEmpty()) {
      stops.pop().run();
    }
  }
}
