package dev.understudy.transport.client;

import dev.understudy.http.ConnectionLostException;
import dev.understudy.transport.wire.EventLoops;
import dev.understudy.transport.wire.Http2Messages;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http2.DefaultHttp2GoAwayFrame;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2GoAwayFrame;
import io.netty.handler.codec.http2.Http2MultiplexHandler;
import io.netty.handler.codec.http2.Http2SettingsFrame;
import io.netty.handler.codec.http2.Http2StreamChannelBootstrap;
import io.netty.util.ReferenceCountUtil;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The client's end of an HTTP/2 connection, which carries each exchange on a stream of its own. */
final class Http2ClientConnection extends PooledConnection {
  /** What RFC 9113 advises servers to allow at least; assumed until the server's settings come. */
  private static final int ASSUMED_STREAMS = 100;

  private final Set<Http2Exchange> exchanges = new HashSet<>();

  private Http2ClientConnection(ConnectionPool pool, Route route, Channel channel) {
    super(pool, route, channel);
    capacity = ASSUMED_STREAMS;
  }

  static PooledConnection install(ConnectionPool pool, Route route, Channel channel) {
    Http2ClientConnection client = new Http2ClientConnection(pool, route, channel);
    channel.config().setAutoClose(true);
    // No stream can come from the server, since push is off.
    channel
        .pipeline()
        .addLast(
            Http2Messages.codec(false, pool.settings.limits),
            new Http2MultiplexHandler(new ChannelInboundHandlerAdapter()),
            client.new ConnectionHandler());
    Http2Messages.widenConnectionWindow(channel);
    return client;
  }

  @Override
  void start(ClientCall call) {
    new Http2StreamChannelBootstrap(channel)
        .open()
        .addListener(
            opened -> {
              if (opened.getNow() instanceof Channel stream) {
                Http2Exchange exchange = Http2Exchange.on(this, stream, call);
                exchanges.add(exchange);
                exchange.start();
              } else {
                release(false);
                call.retryOrFail(
                    new ConnectionLostException(
                        "The connection to " + route + " was closed", opened.cause()),
                    false,
                    false);
              }
            });
  }

  void ended(Http2Exchange exchange) {
    exchanges.remove(exchange);
    release(true);
  }

  @Override
  void close() {
    EventLoops.later(
        channel.eventLoop(),
        () -> {
          channel.writeAndFlush(new DefaultHttp2GoAwayFrame(Http2Error.NO_ERROR));
          channel.close();
        });
  }

  private final class ConnectionHandler extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object frame) {
      if (frame instanceof Http2SettingsFrame settings
          && settings.settings().maxConcurrentStreams() != null) {
        pool.resize(
            Http2ClientConnection.this,
            (int) Math.min(settings.settings().maxConcurrentStreams(), 1000));
      } else if (frame instanceof Http2GoAwayFrame) {
        pool.resize(Http2ClientConnection.this, 0);
      }
      ReferenceCountUtil.release(frame);
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
      if (event == ClientExchange.CLIENT_CLOSED) {
        List.copyOf(exchanges).forEach(ClientExchange::clientClosed);
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      pool.resize(Http2ClientConnection.this, 0);
      List.copyOf(exchanges).forEach(exchange -> exchange.connectionFailed(cause));
      context.close();
    }
  }
}
