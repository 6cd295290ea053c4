package dev.understudy.transport.wire;

import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import java.util.concurrent.ThreadFactory;
import java.util.function.Supplier;

/**
 * What differs between the Netty versions that a host project may choose: 4.1.100 and later, and
 * 4.2. All other code uses only what they have in common.
 */
public final class NettyRuntime {
  private static final boolean HAS_IO_HANDLERS = links(() -> NioIoHandler.class.getName());

  /** Whether decoders refuse a bare LF unless told otherwise. Older ones always accept it. */
  public static final boolean HAS_STRICT_LINES =
      links(() -> new HttpDecoderConfig().setStrictLineParsing(false));

  private NettyRuntime() {}

  /** Sets how many resets a codec may send in a second. An older Netty has no such limit. */
  static void allowSentResets(Http2FrameCodecBuilder builder, int perSecond) {
    links(() -> builder.encoderEnforceMaxRstFramesPerWindow(perSecond, 1));
  }

  @SuppressWarnings("deprecation") // A group is the only way to a loop in 4.1.
  static EventLoop newLoop(ThreadFactory threads) {
    if (HAS_IO_HANDLERS) {
      return Netty42.newLoop(threads);
    }
    // Called through the interface, because the class's own next() has another type in 4.2.
    EventLoopGroup group = new NioEventLoopGroup(1, threads);
    return group.next();
  }

  /** A class of its own, which the verifier does not load on 4.1. */
  private static final class Netty42 {
    static EventLoop newLoop(ThreadFactory threads) {
      return new SingleThreadIoEventLoop(null, threads, NioIoHandler.newFactory());
    }
  }

  private static boolean links(Supplier<?> use) {
    try {
      return use.get() != null;
    } catch (LinkageError missing) {
      return false;
    }
  }
}
