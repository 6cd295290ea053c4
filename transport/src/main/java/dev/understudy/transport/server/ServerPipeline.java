package dev.understudy.transport.server;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Handler;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Response;
import dev.understudy.transport.Interception;
import dev.understudy.transport.ServerSettings;
import dev.understudy.transport.wire.DeadlineTimer;
import dev.understudy.transport.wire.EventLoops;
import dev.understudy.transport.wire.RawStream;
import dev.understudy.transport.wire.SocketOptions;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeTimeoutException;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Sets a connection up for the protocol that its first bytes show: TLS, HTTP/2 or HTTP/1. */
final class ServerPipeline extends ByteToMessageDecoder {
  /** How many connections over the limit are kept just long enough to tell them so. */
  static final int REFUSALS_AT_ONCE = 256;

  /** The event that asks a connection to close once its calls have ended. */
  static final Object DRAIN = new Object();

  private static final byte[] HTTP2_PREFACE = "PRI * HTTP/2.0".getBytes(US_ASCII);
  private static final byte TLS_HANDSHAKE = 0x16;

  private final ConnectionContext endpoint;
  private final @Nullable SSLContext tls;
  private final boolean plainAllowed;
  private @Nullable DeadlineTimer silence;

  private ServerPipeline(
      ConnectionContext endpoint, @Nullable SSLContext tls, boolean plainAllowed) {
    this.endpoint = endpoint;
    this.tls = tls;
    this.plainAllowed = plainAllowed;
  }

  static ChannelHandler initializer(ServerSettings settings, Handler handler, boolean overLimit) {
    if (!overLimit) {
      return new ServerPipeline(
          new ConnectionContext(settings, handler, "http"), settings.tls(), settings.tls() == null);
    }
    Limits brief = settings.limits().with(Limit.SLOW_PEER, 2000).with(Limit.IDLE_CONNECTION, 2000);
    Response refusal =
        ErrorResponses.forFailure(
                new LimitExceededException(Limit.CONNECTIONS, settings.limits(), "This connection"))
            .withHeader("Connection", "close");
    return initializer(
        new ServerSettings(
            settings.address(), settings.tls(), settings.requireClientCertificate(), false, brief),
        request -> completedFuture(refusal),
        false);
  }

  /** The pipeline for the inside of an intercepted tunnel. */
  static ChannelHandler inside(ConnectionContext outer, Interception interception) {
    ServerSettings settings = outer.settings();
    return new ServerPipeline(
        new ConnectionContext(
            new ServerSettings(
                settings.address(), interception.tls(), false, settings.http2(), settings.limits()),
            interception.handler(),
            "http"),
        interception.tls(),
        true);
  }

  static void drain(Channel connection) {
    EventLoops.later(
        connection.eventLoop(),
        () -> {
          if (connection.pipeline().get(RawStream.class) != null) {
            connection.close();
          } else {
            connection.pipeline().fireUserEventTriggered(DRAIN);
          }
        });
  }

  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    silence = new DeadlineTimer(context.channel().eventLoop(), context::close);
    silence.arm(endpoint.limits().get(Limit.SLOW_PEER));
  }

  @Override
  protected void handlerRemoved0(ChannelHandlerContext context) {
    requireNonNull(silence).stop();
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    ChannelPipeline pipeline = context.pipeline();
    int seen = Math.min(in.readableBytes(), HTTP2_PREFACE.length);
    if (in.getByte(in.readerIndex()) == TLS_HANDSHAKE) {
      if (tls == null) {
        in.skipBytes(in.readableBytes());
        context.close();
        return;
      }
      SslHandler secure = new SslHandler(engine(tls));
      secure.setHandshakeTimeoutMillis(endpoint.limits().get(Limit.SLOW_PEER));
      if (plainAllowed) { // Only inside an intercepted tunnel.
        secure.handshakeFuture().addListener(done -> explainRefusal(done.cause()));
      }
      pipeline.addLast(
          secure,
          new ServerPipeline(
              new ConnectionContext(endpoint.settings(), endpoint.handler(), "https"), null, true));
    } else if (!plainAllowed) {
      Response refusal =
          ErrorResponses.text(400, "This port speaks HTTPS; call it with https://")
              .withHeader("Connection", "close");
      Http1ServerConnection.install(
          pipeline,
          new ConnectionContext(endpoint.settings(), request -> completedFuture(refusal), "http"));
    } else if (!endpoint.settings().http2()
        || !ByteBufUtil.equals(
            in, in.readerIndex(), Unpooled.wrappedBuffer(HTTP2_PREFACE), 0, seen)) {
      Http1ServerConnection.install(pipeline, endpoint);
    } else if (seen == HTTP2_PREFACE.length) {
      Http2ServerConnection.install(pipeline, endpoint);
    } else {
      return;
    }
    pipeline.remove(this);
  }

  /** Logs a failed handshake, since the caller's own error seldom points to the proxy. */
  private static void explainRefusal(@Nullable Throwable failure) {
    if (failure instanceof SSLException && !(failure instanceof SslHandshakeTimeoutException)) {
      LoggerFactory.getLogger(ServerPipeline.class)
          .warn(
              "A caller broke off TLS in its tunnel; does it trust the proxy's certificate authority? ({})",
              SocketOptions.reason(failure));
    }
  }

  private SSLEngine engine(SSLContext context) {
    SSLEngine engine = context.createSSLEngine();
    engine.setUseClientMode(false);
    engine.setNeedClientAuth(endpoint.settings().requireClientCertificate());
    engine.setHandshakeApplicationProtocolSelector(
        (unused, offered) ->
            endpoint.settings().http2() && offered.contains("h2")
                ? "h2"
                : offered.contains("http/1.1") ? "http/1.1" : "");
    return engine;
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) throws Exception {
    if (event == DRAIN || event instanceof ChannelInputShutdownEvent) {
      context.close();
    } else {
      super.userEventTriggered(context, event);
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LoggerFactory.getLogger(ServerPipeline.class)
        .debug("A connection failed before its first request", cause);
    context.close();
  }
}
