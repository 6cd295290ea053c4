package dev.understudy.transport.wire;

import dev.understudy.http.internal.concurrent.Futures;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOption;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.handler.ssl.NotSslRecordException;
import java.nio.channels.ClosedChannelException;
import java.security.cert.CertPathBuilderException;

/** The options of every connection. */
public final class SocketOptions {
  /** The most bytes in one read or write. Half of it is 8% slower, and twice is no faster. */
  static final int TRANSFER = 128 * 1024;

  private static final WriteBufferWaterMark WATER_MARK =
      new WriteBufferWaterMark(64 * 1024, 128 * 1024);

  private SocketOptions() {}

  public static void configure(Channel channel) {
    ChannelConfig config = channel.config();
    config.setOption(ChannelOption.TCP_NODELAY, true);
    config.setWriteBufferWaterMark(WATER_MARK);
    config.setRecvByteBufAllocator(
        new AdaptiveRecvByteBufAllocator(2048, 2048, TRANSFER).maxMessagesPerRead(16));
  }

  /** Closes with a TCP reset, which no reader can take for the end of a message. */
  public static void reset(Channel channel) {
    if (channel.isOpen()) {
      channel.config().setOption(ChannelOption.SO_LINGER, 0);
    }
    closeNow(channel);
  }

  /** Closes the socket itself, without waiting for TLS or HTTP/2 to say goodbye. */
  public static void closeNow(Channel channel) {
    ChannelHandlerContext first = channel.pipeline().firstContext();
    if (first == null) {
      channel.close();
    } else {
      first.close();
    }
  }

  /** The root cause's message. */
  public static String reason(Throwable failure) {
    Throwable root = failure;
    for (int depth = 0; root.getCause() != null && depth < 20; depth++) {
      root = root.getCause();
    }
    if (root instanceof NotSslRecordException) {
      return "the peer does not speak TLS; is it plain http://?"; // Its own words are a hex dump.
    } else if (root instanceof CertPathBuilderException) {
      return "the certificate's issuer is not trusted (" + Futures.describe(root) + ")";
    }
    return root instanceof ClosedChannelException
        ? "the connection was closed"
        : Futures.describe(root);
  }
}
