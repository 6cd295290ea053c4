package dev.understudy.transport.server;

import dev.understudy.http.Limit;
import dev.understudy.transport.wire.DeadlineTimer;
import dev.understudy.transport.wire.EventLoops;
import dev.understudy.transport.wire.Http2Messages;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http2.DefaultHttp2GoAwayFrame;
import io.netty.handler.codec.http2.DefaultHttp2ResetFrame;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2MultiplexHandler;
import io.netty.handler.codec.http2.Http2StreamChannel;
import io.netty.util.ReferenceCountUtil;
import org.slf4j.LoggerFactory;

/**
 * The server's end of an HTTP/2 connection: it counts streams, and closes when idle or drained.
 *
 * <p>The JDK's client fails its calls in flight on any GOAWAY. So a draining connection refuses new
 * streams one by one, and sends GOAWAY only after its last call.
 */
final class Http2ServerConnection extends ChannelInboundHandlerAdapter {
  /** The time for a caller to hand on its last answer before GOAWAY overtakes it. */
  private static final long SETTLE_MILLIS = 250;

  /** A caller that is still reading sends window updates at least this often. */
  private static final long LINGER_MILLIS = 1000;

  private final Channel channel;
  private final ConnectionContext endpoint;
  private final RequestUrlResolver urls;
  private final DeadlineTimer idle;
  private int streams;
  private boolean draining;
  private boolean goneAway;

  private Http2ServerConnection(Channel channel, ConnectionContext endpoint) {
    this.channel = channel;
    this.endpoint = endpoint;
    this.urls = new RequestUrlResolver(endpoint.scheme());
    this.idle = new DeadlineTimer(channel.eventLoop(), this::expired);
  }

  static void install(ChannelPipeline pipeline, ConnectionContext endpoint) {
    Http2ServerConnection connection = new Http2ServerConnection(pipeline.channel(), endpoint);
    pipeline.channel().config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, false);
    pipeline.addLast(
        new HeaderBlockMeter(endpoint.limits()),
        Http2Messages.codec(true, endpoint.limits()),
        new Http2MultiplexHandler(
            new ChannelInitializer<Http2StreamChannel>() {
              @Override
              protected void initChannel(Http2StreamChannel stream) {
                connection.open(stream);
              }
            }),
        connection);
    Http2Messages.widenConnectionWindow(pipeline.channel());
    connection.idle.arm(endpoint.limits().get(Limit.IDLE_CONNECTION));
  }

  private void open(Channel stream) {
    if (draining) {
      stream.pipeline().addLast(new Refusal());
      return;
    }
    streams++;
    idle.disarm();
    stream.pipeline().addLast(new Http2RequestReader(endpoint, urls));
    stream
        .closeFuture()
        .addListener(
            closed -> {
              if (--streams == 0) {
                idle.arm(draining ? SETTLE_MILLIS : endpoint.limits().get(Limit.IDLE_CONNECTION));
              }
            });
  }

  private void drain() {
    if (!draining && streams == 0) {
      goAway();
    }
    draining = true;
  }

  private void expired() {
    if (goneAway) {
      channel.close();
    } else {
      goAway();
    }
  }

  private void goAway() {
    draining = true;
    goneAway = true;
    idle.arm(endpoint.limits().get(Limit.SLOW_PEER));
    channel
        .writeAndFlush(new DefaultHttp2GoAwayFrame(Http2Error.NO_ERROR))
        .addListener(
            sent ->
                EventLoops.later(
                    channel.eventLoop(), () -> LingeringClose.start(channel, LINGER_MILLIS)));
  }

  /** Tells the caller that its stream was not looked at, and so can be sent elsewhere. */
  private static final class Refusal extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object frame) {
      ReferenceCountUtil.release(frame);
      context
          .writeAndFlush(new DefaultHttp2ResetFrame(Http2Error.REFUSED_STREAM))
          .addListener(ChannelFutureListener.CLOSE);
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object frame) {
    ReferenceCountUtil.release(frame);
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event == ServerPipeline.DRAIN) {
      drain();
    }
    ReferenceCountUtil.release(event);
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    idle.stop();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LoggerFactory.getLogger(Http2ServerConnection.class)
        .debug("A caller's connection failed", cause);
    if (!(cause instanceof Http2Exception)) {
      context.close(); // For its own errors the codec sends GOAWAY first, and then closes.
    }
  }
}
