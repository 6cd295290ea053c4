package dev.understudy.transport.client;

import dev.understudy.http.CallTimeoutException;
import dev.understudy.http.ConnectFailedException;
import dev.understudy.http.internal.call.UnsentRequests;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.transport.ClientSettings;
import dev.understudy.transport.ProxyServer;
import dev.understudy.transport.wire.EventLoops;
import dev.understudy.transport.wire.SocketOptions;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ConnectTimeoutException;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.proxy.HttpProxyHandler;
import io.netty.handler.proxy.ProxyHandler;
import io.netty.handler.proxy.Socks5ProxyHandler;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.NetUtil;
import io.netty.util.ReferenceCountUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SNIServerName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/**
 * Makes one connection: the look-up, each address in turn, then any proxy's and TLS's handshakes.
 */
final class Connector {
  private final ConnectionPool pool;
  private final ClientSettings settings;
  private final ClientCall call;
  private final Route route;
  private final long timeoutMillis;

  Connector(ConnectionPool pool, ClientCall call) {
    this.pool = pool;
    this.settings = pool.settings;
    this.call = call;
    this.route = call.route;
    this.timeoutMillis =
        call.timeoutMillis(ClientTransport.CONNECT_TIMEOUT, settings.connectTimeout);
  }

  void start() {
    ProxyServer proxy = route.proxy();
    String host = proxy == null ? route.host() : proxy.host();
    int port = proxy == null ? route.port() : proxy.port();
    InetAddress literal = NetUtil.createInetAddressFromIpAddressString(host);
    try {
      EventLoop loop =
          call.loop == null || !settings.useServerLoops ? pool.loops.next() : call.loop;
      if (literal != null && !route.tls()) {
        loop.execute(() -> connect(loop, List.of(literal).iterator(), port, null));
      } else {
        pool.loops.workers().execute(() -> prepare(loop, literal, host, port));
      }
    } catch (RejectedExecutionException e) {
      pool.failedToOpen(call, ConnectionPool.closedFailure());
    }
  }

  /** The steps that block: the look-up, and the first loading of the JVM's trust store. */
  private void prepare(EventLoop loop, @Nullable InetAddress literal, String host, int port) {
    try {
      List<InetAddress> addresses =
          literal == null ? settings.resolver.resolve(host) : List.of(literal);
      if (addresses.isEmpty()) {
        throw new UnknownHostException(host);
      }
      SSLEngine engine = route.tls() ? engine() : null;
      loop.execute(() -> connect(loop, addresses.iterator(), port, engine));
    } catch (UnknownHostException e) {
      pool.failedToOpen(
          call,
          new ConnectFailedException(
              "Cannot connect to " + route + ": the host " + host + " is unknown", e));
    } catch (GeneralSecurityException | RuntimeException e) {
      fail("", e);
    }
  }

  private SSLEngine engine() throws GeneralSecurityException {
    String host = route.host().replaceFirst("\\.$", "");
    SSLEngine engine =
        (settings.tls == null ? SSLContext.getDefault() : settings.tls)
            .createSSLEngine(host, route.port());
    engine.setUseClientMode(true);
    SSLParameters parameters = engine.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm(settings.verifyHostname ? "HTTPS" : null);
    parameters.setApplicationProtocols(
        route.mayUseHttp2(settings) ? new String[] {"h2", "http/1.1"} : new String[] {"http/1.1"});
    parameters.setServerNames(serverNames(host));
    settings.tlsParameters.accept(parameters);
    engine.setSSLParameters(parameters);
    return engine;
  }

  /** The JDK would send no name that lacks a dot. An address is not a name (RFC 6066). */
  private static List<SNIServerName> serverNames(String host) {
    try {
      return NetUtil.isValidIpV4Address(host) ? List.of() : List.of(new SNIHostName(host));
    } catch (IllegalArgumentException notAHostName) {
      return List.of();
    }
  }

  private void connect(
      EventLoop loop, Iterator<InetAddress> addresses, int port, @Nullable SSLEngine engine) {
    try {
      InetSocketAddress address = new InetSocketAddress(addresses.next(), port);
      Channel channel = new NioSocketChannel();
      SocketOptions.configure(channel);
      // A failed write must not close the channel: an early answer may be waiting to be read.
      channel
          .config()
          .setAutoClose(false)
          .setConnectTimeoutMillis((int) Math.min(timeoutMillis, Integer.MAX_VALUE));
      ProxyHandler tunnel = tunnelThrough(address);
      if (tunnel != null) {
        channel.pipeline().addLast(tunnel);
      }
      channel.pipeline().addLast(new HandshakeBuffer());
      loop.register(channel);
      channel
          .connect(
              tunnel == null
                  ? address
                  : InetSocketAddress.createUnresolved(route.host(), route.port()))
          .addListener(
              connected -> {
                if (!connected.isSuccess()) {
                  channel.close();
                  if (addresses.hasNext() && !call.isDone()) {
                    connect(loop, addresses, port, engine);
                  } else {
                    fail("", connected.cause());
                  }
                } else if (tunnel == null) {
                  secure(channel, engine);
                } else {
                  // Queued, so that the proxy handler has taken its own codec out of the pipeline.
                  tunnel
                      .connectFuture()
                      .addListener(
                          open ->
                              EventLoops.later(
                                  loop,
                                  () ->
                                      afterStep(
                                          channel,
                                          open.cause(),
                                          "the proxy refused: ",
                                          () -> {
                                            channel.pipeline().remove(tunnel);
                                            secure(channel, engine);
                                          })));
                }
              });
    } catch (RuntimeException e) {
      fail("", e);
    }
  }

  private @Nullable ProxyHandler tunnelThrough(InetSocketAddress address) {
    ProxyServer proxy = route.proxy();
    if (proxy == null || (route.usesAbsoluteForm() && !isTunnel())) {
      return null;
    }
    HttpHeaders headers = new DefaultHttpHeaders();
    proxy.authorization().ifPresent(value -> headers.add("Proxy-Authorization", value));
    ProxyHandler handler =
        proxy.socks()
            ? new Socks5ProxyHandler(address, proxy.user(), proxy.password())
            : new HttpProxyHandler(address, headers);
    handler.setConnectTimeoutMillis(timeoutMillis);
    return handler;
  }

  private boolean isTunnel() {
    return call.request.method().equals("CONNECT");
  }

  private void secure(Channel channel, @Nullable SSLEngine engine) {
    if (engine == null) {
      afterStep(channel, null, "", () -> ready(channel, route.mayUseHttp2(settings)));
      return;
    }
    SslHandler tls = new SslHandler(engine);
    tls.setHandshakeTimeoutMillis(timeoutMillis);
    channel.pipeline().addFirst(tls);
    tls.handshakeFuture()
        .addListener(
            done ->
                afterStep(
                    channel,
                    done.cause(),
                    "TLS failed: ",
                    () -> ready(channel, "h2".equals(engine.getApplicationProtocol()))));
  }

  private void afterStep(Channel channel, @Nullable Throwable failure, String step, Runnable next) {
    if (failure == null && !pool.isClosed()) {
      next.run();
    } else {
      channel.close();
      fail(step, failure == null ? ConnectionPool.closedFailure() : failure);
    }
  }

  private void ready(Channel channel, boolean http2) {
    HandshakeBuffer setup = channel.pipeline().get(HandshakeBuffer.class);
    PooledConnection connection;
    try {
      settings.pipeline.accept(channel.pipeline());
      connection =
          http2
              ? Http2ClientConnection.install(pool, route, channel)
              : Http1ClientConnection.install(pool, route, channel);
    } catch (RuntimeException e) {
      channel.close();
      fail("", e);
      return;
    }
    pool.opened(call, connection);
    if (setup != null) {
      setup.finish();
    }
  }

  private void fail(String step, Throwable cause) {
    boolean timedOut =
        cause instanceof ConnectTimeoutException
            || cause instanceof io.netty.handler.ssl.SslHandshakeTimeoutException;
    pool.failedToOpen(
        call,
        timedOut
            ? UnsentRequests.mark(
                new CallTimeoutException(
                    "Cannot connect to "
                        + route
                        + " within the connect timeout of "
                        + HttpSyntax.describe(Duration.ofMillis(timeoutMillis))))
            : new ConnectFailedException(
                "Cannot connect to " + route + ": " + step + SocketOptions.reason(cause), cause));
  }

  /**
   * The last handler until HTTP's are installed. It buffers what the peer sends early, and swallows
   * errors, which the handshakes' futures report.
   */
  private static final class HandshakeBuffer extends ChannelInboundHandlerAdapter {
    private final List<Object> early = new ArrayList<>();
    private @Nullable ChannelHandlerContext context;

    @Override
    public void handlerAdded(ChannelHandlerContext context) {
      this.context = context;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      early.add(message);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      context.close();
    }

    void finish() {
      if (context != null && !context.isRemoved()) {
        List<Object> messages = List.copyOf(early);
        early.clear();
        messages.forEach(context::fireChannelRead);
        context.pipeline().remove(this);
      }
    }

    @Override
    public void handlerRemoved(ChannelHandlerContext context) {
      early.forEach(ReferenceCountUtil::release);
    }
  }
}
