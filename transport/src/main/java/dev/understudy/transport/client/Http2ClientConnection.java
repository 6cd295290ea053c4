package dev.understudy.transport.client;

import dev.understudy.http.ConnectionLostException;
import dev.understudy.transport.wire.DeadlineTimer;
import dev.understudy.transport.wire.EventLoops;
import dev.understudy.transport.wire.Http2Messages;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http2.DefaultHttp2GoAwayFrame;
import io.netty.handler.codec.http2.Http2ChannelDuplexHandler;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2FrameCodec;
import io.netty.handler.codec.http2.Http2FrameStream;
import io.netty.handler.codec.http2.Http2FrameStreamEvent;
import io.netty.handler.codec.http2.Http2FrameStreamException;
import io.netty.handler.codec.http2.Http2GoAwayFrame;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.handler.codec.http2.Http2SettingsFrame;
import io.netty.handler.codec.http2.Http2Stream;
import io.netty.handler.codec.http2.Http2StreamFrame;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The client's end of an HTTP/2 connection, which carries each exchange on a stream of its own. */
final class Http2ClientConnection extends PooledConnection {
  /** What RFC 9113 advises servers to allow at least; assumed of one that names no limit. */
  private static final int ASSUMED_STREAMS = 100;

  private static final int MOST_STREAMS = 1000;

  /** How long a route's other calls wait to learn the server's limit. */
  private static final long SETTINGS_MILLIS = 2000;

  final LivenessProbe probe = new LivenessProbe(this);

  /** In the order of their streams. */
  private final Map<Http2FrameStream, Http2Exchange> exchanges = new LinkedHashMap<>();

  /** Timers of calls that have ended. Moving one is far cheaper than scheduling a new one. */
  private final Deque<DeadlineTimer> spareTimers = new ArrayDeque<>();

  private final ConnectionHandler handler = new ConnectionHandler();
  private final ChannelHandlerContext codec;

  private final DeadlineTimer settingsDue;
  private boolean hasSettings;

  /** Whether the server has answered a call here, or said that it will. */
  private boolean tookCalls;

  private boolean http1Required;

  private Http2ClientConnection(ConnectionPool pool, Route route, Channel channel) {
    super(pool, route, channel);
    settingsDue = new DeadlineTimer(channel.eventLoop(), () -> pool.resize(this, ASSUMED_STREAMS));
    settingsDue.arm(SETTINGS_MILLIS);
    channel.config().setAutoClose(true);
    Http2FrameCodec frames = Http2Messages.codec(false, pool.settings.limits);
    codec = channel.pipeline().addLast(probe, frames, handler).context(frames);
  }

  static PooledConnection install(ConnectionPool pool, Route route, Channel channel) {
    Http2ClientConnection client = new Http2ClientConnection(pool, route, channel);
    Http2Messages.widenConnectionWindow(channel);
    return client;
  }

  @Override
  void start(ClientCall call) {
    if (!channel.isActive()) {
      release(false);
      call.retryUnsent(
          new ConnectionLostException("The connection to " + route + " was closed", null),
          false,
          tookCalls);
      return;
    }
    Http2ClientStream stream = new Http2ClientStream(handler.newStream(), codec, flush);
    DeadlineTimer timer =
        spareTimers.isEmpty()
            ? new DeadlineTimer(channel.eventLoop(), () -> {})
            : spareTimers.pop();
    Http2Exchange exchange = new Http2Exchange(this, stream, call, timer);
    timer.onExpiry(exchange::expired);
    exchanges.put(stream.frames, exchange);
    probe.callStarted();
    exchange.start();
  }

  void answered() {
    tookCalls = true;
    probe.callAnswered();
  }

  /** Moves the calls that the server will not answer to another connection. */
  private void goingAway(Http2GoAwayFrame frame) {
    List<Http2Exchange> unheard =
        exchanges.values().stream()
            .filter(exchange -> exchange.stream().frames.id() > frame.lastStreamId())
            .toList();
    tookCalls |= unheard.size() < exchanges.size();
    if (frame.errorCode() == Http2Error.HTTP_1_1_REQUIRED.code()) {
      requireHttp1();
    }
    pool.resize(this, 0);
    unheard.forEach(this::turnAway);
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

  private int countBefore(Http2Exchange exchange) {
    return (int) exchanges.values().stream().takeWhile(other -> !other.equals(exchange)).count();
  }

  void ended(Http2Exchange exchange) {
    exchanges.remove(exchange.stream().frames);
    if (channel.isActive()) {
      exchange.watchdog.onExpiry(() -> {});
      spareTimers.push(exchange.watchdog);
    } else {
      exchange.watchdog.stop();
    }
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

  private void readSettings(Http2Settings settings) {
    Long streams = settings.maxConcurrentStreams();
    if (streams != null || !hasSettings) {
      pool.resize(this, streams == null ? ASSUMED_STREAMS : (int) Math.min(streams, MOST_STREAMS));
    }
    hasSettings = true;
    settingsDue.stop();
  }

  /** Hands each frame and event to its exchange. The server opens no stream, since push is off. */
  private final class ConnectionHandler extends Http2ChannelDuplexHandler {
    /** Those that the current read has reached. */
    private final Deque<Http2Exchange> reading = new ArrayDeque<>();

    private @Nullable Throwable failure;

    @Override
    public void channelRead(ChannelHandlerContext context, Object frame) {
      try {
        if (frame instanceof Http2StreamFrame ofStream) {
          Http2Exchange exchange = exchanges.get(ofStream.stream());
          if (exchange != null) {
            exchange.read(ofStream);
            if (!exchange.equals(reading.peekLast())) {
              reading.add(exchange);
            }
          }
        } else if (frame instanceof Http2SettingsFrame settings) {
          readSettings(settings.settings());
        } else if (frame instanceof Http2GoAwayFrame goAway) {
          goingAway(goAway);
        }
      } finally {
        ReferenceCountUtil.release(frame);
      }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
      while (!reading.isEmpty()) {
        reading.remove().onReadComplete();
      }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
      if (event == ClientExchange.CLIENT_CLOSED) {
        List.copyOf(exchanges.values()).forEach(ClientExchange::clientClosed);
      } else if (event instanceof Http2FrameStreamEvent change
          && change.stream().state() == Http2Stream.State.CLOSED) {
        Http2Exchange exchange = exchanges.get(change.stream());
        if (exchange != null) {
          exchange.lost(failure);
        }
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      if (cause instanceof Http2FrameStreamException broken) {
        Http2Exchange exchange = exchanges.get(broken.stream());
        if (exchange != null) {
          exchange.onBytes();
          exchange.lost(broken.getCause());
        }
      } else {
        failure = cause;
        pool.resize(Http2ClientConnection.this, 0);
        context.close();
      }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
      settingsDue.stop();
      spareTimers.forEach(DeadlineTimer::stop);
      List.copyOf(exchanges.values()).forEach(exchange -> exchange.lost(failure));
    }
  }
}
