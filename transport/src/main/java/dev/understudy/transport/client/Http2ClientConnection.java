package dev.understudy.transport.client;

import dev.understudy.http.ConnectionLostException;
import dev.understudy.transport.wire.DeadlineTimer;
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
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The client's end of an HTTP/2 connection, which carries each exchange on a stream of its own. */
final class Http2ClientConnection extends PooledConnection {
  /** What RFC 9113 advises servers to allow at least; assumed of one that names no limit. */
  private static final int ASSUMED_STREAMS = 100;

  private static final int MOST_STREAMS = 1000;

  /** How long a route's other calls wait to learn the server's limit. */
  private static final long SETTINGS_MILLIS = 2000;

  final LivenessProbe probe = new LivenessProbe(this);

  /** In the order of their streams. */
  private final Set<Http2Exchange> exchanges = new LinkedHashSet<>();

  private final DeadlineTimer settingsDue;
  private boolean hasSettings;

  /** Whether the server has answered a call here, or said that it will. */
  private boolean tookCalls;

  private boolean http1Required;

  private Http2ClientConnection(ConnectionPool pool, Route route, Channel channel) {
    super(pool, route, channel);
    settingsDue = new DeadlineTimer(channel.eventLoop(), () -> pool.resize(this, ASSUMED_STREAMS));
    settingsDue.arm(SETTINGS_MILLIS);
    channel.closeFuture().addListener(closed -> settingsDue.stop());
  }

  static PooledConnection install(ConnectionPool pool, Route route, Channel channel) {
    Http2ClientConnection client = new Http2ClientConnection(pool, route, channel);
    channel.config().setAutoClose(true);
    // No stream can come from the server, since push is off.
    channel
        .pipeline()
        .addLast(
            client.probe,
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
                probe.callStarted();
                exchange.start();
              } else {
                release(false);
                call.retryUnsent(
                    new ConnectionLostException(
                        "The connection to " + route + " was closed", opened.cause()),
                    false,
                    tookCalls);
              }
            });
  }

  void answered() {
    tookCalls = true;
    probe.callAnswered();
  }

  /** Takes a GOAWAY, which leaves this many calls to be answered here. */
  void goingAway(Http2GoAwayFrame frame, int taken) {
    tookCalls |= taken > 0;
    if (frame.errorCode() == Http2Error.HTTP_1_1_REQUIRED.code()) {
      requireHttp1();
    }
    pool.resize(this, 0);
  }

  void requireHttp1() {
    http1Required = true;
    pool.requireHttp1(route);
    pool.resize(this, 0);
  }

  /** Moves a call off this connection, which takes no more. */
  void turnAway(Http2Exchange exchange) {
    pool.resize(this, 0);
    exchange.declined(
        http1Required ? "it requires HTTP/1.1" : "the connection is going away",
        tookCalls || http1Required);
  }

  /** A server that refuses a stream while it works on earlier ones has shown its real limit. */
  void refused(Http2Exchange exchange) {
    int earlier = countBefore(exchange);
    if (earlier > 0) {
      pool.resize(this, earlier);
    }
    exchange.declined("it refused the stream", earlier > 0);
  }

  int countBefore(Http2Exchange exchange) {
    return (int) exchanges.stream().takeWhile(other -> !other.equals(exchange)).count();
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
      if (frame instanceof Http2SettingsFrame settings) {
        Long streams = settings.settings().maxConcurrentStreams();
        if (streams != null || !hasSettings) {
          pool.resize(
              Http2ClientConnection.this,
              streams == null ? ASSUMED_STREAMS : (int) Math.min(streams, MOST_STREAMS));
        }
        hasSettings = true;
        settingsDue.stop();
      } else if (frame instanceof Http2GoAwayFrame goAway) {
        goingAway(goAway, exchanges.size());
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
