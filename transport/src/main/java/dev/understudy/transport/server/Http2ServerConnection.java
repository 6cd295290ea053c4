package dev.understudy.transport.server;

import dev.understudy.http.Limit;
import dev.understudy.transport.wire.DeadlineTimer;
import dev.understudy.transport.wire.EventLoops;
import dev.understudy.transport.wire.Http2Messages;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http2.DefaultHttp2GoAwayFrame;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2MultiplexHandler;
import io.netty.handler.codec.http2.Http2StreamChannel;
import io.netty.util.ReferenceCountUtil;
import org.slf4j.LoggerFactory;

/** The server's end of an HTTP/2 connection: it counts streams, and closes when idle or drained. */
final class Http2ServerConnection extends ChannelInboundHandlerAdapter {
  private final Channel channel;
  private final ConnectionContext endpoint;
  private final RequestUrlResolver urls;
  private final DeadlineTimer idle;
  private int streams;
  private boolean draining;

  private Http2ServerConnection(Channel channel, ConnectionContext endpoint) {
    this.channel = channel;
    this.endpoint = endpoint;
    this.urls = new RequestUrlResolver(endpoint.scheme());
    this.idle = new DeadlineTimer(channel.eventLoop(), this::drain);
  }

  static void install(ChannelPipeline pipeline, ConnectionContext endpoint) {
    Http2ServerConnection connection = new Http2ServerConnection(pipeline.channel(), endpoint);
    pipeline.addLast(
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
    streams++;
    idle.disarm();
    stream.pipeline().addLast(new Http2RequestReader(endpoint, urls));
    stream
        .closeFuture()
        .addListener(
            closed -> {
              if (--streams == 0) {
                idle.arm(endpoint.limits().get(Limit.IDLE_CONNECTION));
                closeIfDrained();
              }
            });
  }

  private void drain() {
    draining = true;
    channel.writeAndFlush(new DefaultHttp2GoAwayFrame(Http2Error.NO_ERROR));
    closeIfDrained();
  }

  private void closeIfDrained() {
    if (draining && streams == 0) {
      EventLoops.later(
          channel.eventLoop(),
          () ->
              channel
                  .writeAndFlush(Unpooled.EMPTY_BUFFER)
                  .addListener(ChannelFutureListener.CLOSE));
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
