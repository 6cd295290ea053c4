package dev.understudy.transport.server;

import dev.understudy.transport.wire.DeadlineTimer;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.socket.DuplexChannel;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.ReferenceCountUtil;
import java.util.concurrent.TimeUnit;

/**
 * Closes a connection without losing what the kernel has still to send. A closed socket answers any
 * input with a reset, which discards that. So this closes the sending side first, and drops input
 * until the caller closes too or falls silent.
 */
final class LingeringClose extends ChannelInboundHandlerAdapter {
  private static final long MOST_NANOS = TimeUnit.SECONDS.toNanos(30);

  private final DeadlineTimer silence;
  private final long silenceMillis;
  private final long start = System.nanoTime();

  private LingeringClose(Channel channel, long silenceMillis) {
    this.silence = new DeadlineTimer(channel.eventLoop(), channel::close);
    this.silenceMillis = silenceMillis;
  }

  /** Starts on a channel whose writes are all flushed. */
  static void start(Channel channel, long silenceMillis) {
    DuplexChannel socket = (DuplexChannel) channel;
    if (!socket.isActive() || socket.isInputShutdown()) {
      socket.close();
      return;
    }
    LingeringClose linger = new LingeringClose(socket, silenceMillis);
    socket.config().setOption(ChannelOption.ALLOW_HALF_CLOSURE, false);
    socket.config().setAutoRead(true);
    socket.pipeline().addFirst(linger);
    linger.silence.arm(silenceMillis);
    SslHandler tls = socket.pipeline().get(SslHandler.class);
    (tls == null ? socket.writeAndFlush(Unpooled.EMPTY_BUFFER) : tls.closeOutbound())
        .addListener(sent -> socket.shutdownOutput());
  }

  static boolean hasStarted(Channel channel) {
    return channel.pipeline().get(LingeringClose.class) != null;
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object bytes) {
    ReferenceCountUtil.release(bytes);
    if (System.nanoTime() - start < MOST_NANOS) {
      silence.arm(silenceMillis);
    }
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {}

  @Override
  public void handlerRemoved(ChannelHandlerContext context) {
    silence.stop();
  }
}
