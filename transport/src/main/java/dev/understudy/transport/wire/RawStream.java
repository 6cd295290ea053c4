package dev.understudy.transport.wire;

import dev.understudy.http.Body;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.ReferenceCountUtil;
import org.jspecify.annotations.Nullable;

/** A connection that has left HTTP: a body in each direction, each of which can end by itself. */
public final class RawStream extends ChannelInboundHandlerAdapter
    implements InboundBody.FlowControl, BodyWriter.Output {
  private final Channel channel;
  private final Limits limits;
  private final InboundBody inbound;
  private final DeadlineTimer halfOpen;
  private @Nullable BodyWriter writer;
  private boolean inputEnded;
  private boolean outputEnded;

  public RawStream(Channel channel, Limits limits) {
    this.channel = channel;
    this.limits = limits;
    this.inbound = new InboundBody(channel.eventLoop(), -1, this);
    this.halfOpen = new DeadlineTimer(channel.eventLoop(), channel::close);
    channel.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
  }

  /** What the peer sends. */
  public Body received() {
    return inbound.toBody(limits);
  }

  /** Sends this body to the peer. Call it once, on any thread. */
  public void send(Body body) {
    Runnable start =
        () -> {
          if (channel.isActive()) {
            writer = new BodyWriter(channel, body, this);
            writer.open();
            writer.start();
          } else {
            body.close();
          }
        };
    if (!EventLoops.later(channel.eventLoop(), start)) {
      body.close();
    }
  }

  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    demandChanged();
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    try {
      if (message instanceof ByteBuf bytes) {
        inbound.offer(bytes);
        demandChanged();
        progressed();
      }
    } finally {
      ReferenceCountUtil.release(message);
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof ChannelInputShutdownEvent
        || (event instanceof SslCloseCompletionEvent tls && tls.isSuccess())) {
      inputEnded = true;
      inbound.end(Headers.empty());
      progressed();
    }
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext context) {
    if (writer != null && channel.isWritable()) {
      writer.resume();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    inbound.fail(
        new ConnectionLostException("The tunnel broke: " + SocketOptions.reason(cause), cause));
    channel.close();
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    halfOpen.stop();
    inbound.fail(new ConnectionLostException("The tunnel was closed", null));
    if (writer != null) {
      writer.stop();
    }
  }

  @Override
  public void demandChanged() {
    channel.config().setAutoRead(!inbound.isFull());
  }

  @Override
  public void abandoned() {
    channel.close();
  }

  @Override
  public boolean isWritable() {
    return channel.isWritable();
  }

  @Override
  public void writeData(ByteBuf bytes) {
    channel.write(bytes);
  }

  @Override
  public void writeEnd(Headers trailers) {
    channel
        .writeAndFlush(Unpooled.EMPTY_BUFFER)
        .addListener(
            written -> {
              outputEnded = true;
              SslHandler tls = channel.pipeline().get(SslHandler.class);
              if (tls != null) {
                tls.closeOutbound();
              } else if (channel instanceof DuplexChannel socket) {
                socket.shutdownOutput();
              }
              progressed();
            });
  }

  @Override
  public void bodyFailed(Throwable cause) {
    SocketOptions.reset(channel);
  }

  @Override
  public void progressed() {
    if (inputEnded && outputEnded) {
      channel.close();
    } else if (inputEnded || outputEnded) {
      halfOpen.arm(limits.get(Limit.IDLE_CONNECTION));
    }
  }
}
