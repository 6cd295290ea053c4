package dev.understudy.transport.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.EventLoop;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.DecoderResult;
import io.netty.handler.codec.DecoderResultProvider;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.NetUtil;
import java.security.GeneralSecurityException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;

/**
 * Refuses a Netty that cannot work, before it fails on an I/O thread with a bare linkage error.
 * Many mixes of versions do work, so a mix is tried out rather than refused.
 */
public final class NettyVersionCheck {
  private static final String TOO_OLD = "4\\.(0\\.\\d+|1\\.\\d\\d?)\\.Final";
  private static final String MISSING = "missing";

  /** The version of each module as loaded, where its jar tells it. */
  private static final Map<String, String> VERSIONS = new LinkedHashMap<>();

  private static final @Nullable String PROBLEM = findProblem();

  private NettyVersionCheck() {}

  /** Throws {@link IllegalStateException} if the Netty on the class path cannot work. */
  public static void require() {
    if (PROBLEM != null) {
      throw new IllegalStateException(
          "Understudy cannot run on this project's Netty: "
              + PROBLEM
              + ". Found "
              + VERSIONS
              + ". Import io.netty:netty-bom to give all modules one version, 4.1.100 or later, or"
              + " depend on dev.understudy:understudy-standalone, which has a Netty of its own.");
    }
  }

  private static @Nullable String findProblem() {
    note("netty-common", () -> NetUtil.class);
    note("netty-buffer", () -> ByteBuf.class);
    note("netty-transport", () -> Channel.class);
    note("netty-codec", () -> DecoderResult.class);
    note("netty-handler", () -> ClientAuth.class);
    note("netty-codec-http", () -> HttpVersion.class);
    note("netty-codec-http2", () -> Http2Error.class);
    Set<String> distinct = new TreeSet<>(VERSIONS.values());
    if (distinct.contains(MISSING)) {
      return "a module is missing";
    } else if (distinct.stream().anyMatch(version -> version.matches(TOO_OLD))) {
      return "it is too old";
    } else if (distinct.size() > 1) {
      try {
        Trial.run();
      } catch (LinkageError | RuntimeException | GeneralSecurityException failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
          if (cause instanceof LinkageError) {
            return "its modules do not fit together (" + cause + ")";
          }
        }
      }
    }
    return null;
  }

  private static void note(String module, Supplier<Class<?>> member) {
    try {
      String version = member.get().getPackage().getImplementationVersion();
      if (version != null) {
        VERSIONS.put(module, version);
      }
    } catch (LinkageError absent) {
      VERSIONS.put(module, MISSING);
    }
  }

  /** Uses each module once, in memory. */
  private static final class Trial {
    static void run() throws GeneralSecurityException {
      new NioSocketChannel().unsafe().closeForcibly();
      EventLoop loop = NettyRuntime.newLoop(task -> new Thread(task, "understudy-netty-check"));
      loop.shutdownGracefully(0, 0, TimeUnit.SECONDS);
      SSLContext tls = SSLContext.getInstance("TLS");
      tls.init(null, null, null);
      SSLEngine engine = tls.createSSLEngine();
      engine.setUseClientMode(true);
      feed(new SslHandler(engine), "\26");
      feed(Http2FrameCodecBuilder.forClient().build(), "\0\0\0\4\0\0\0\0\0"); // Empty SETTINGS.
      feed(
          new HttpRequestDecoder(),
          "PUT / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n");
    }

    private static void feed(ChannelHandler codec, String input) {
      EmbeddedChannel channel = new EmbeddedChannel(codec);
      try {
        channel.writeInbound(Unpooled.copiedBuffer(input, US_ASCII));
        for (Object message : channel.inboundMessages()) {
          if (message instanceof DecoderResultProvider decoded
              && decoded.decoderResult().isFailure()) {
            throw new IllegalStateException(decoded.decoderResult().cause());
          }
        }
      } finally {
        SocketOptions.closeNow(channel);
        channel.releaseInbound();
        channel.releaseOutbound();
      }
    }
  }
}
