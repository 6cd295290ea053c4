package dev.understudy.transport;

import dev.understudy.http.Headers;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.transport.wire.EventLoops;
import dev.understudy.transport.wire.Http1Messages;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpVersion;
import java.util.concurrent.CompletableFuture;

/**
 * Initialises what a server's first answer needs of Netty on another thread, while the caller does
 * other work. It neither listens nor connects, and leaves nothing open.
 */
public final class NettyPreloader {
  private NettyPreloader() {}

  /**
   * Wait for the result before using the transport: two threads that initialise the same classes in
   * different orders can deadlock. It never fails, since the server will meet the same fault and
   * explain it.
   */
  public static CompletableFuture<Void> start() {
    return CompletableFuture.runAsync(
            NettyPreloader::run,
            task -> Threads.daemons("understudy-preload").newThread(task).start())
        .exceptionally(failure -> null);
  }

  private static void run() {
    new NioServerSocketChannel().unsafe().closeForcibly();
    new NioSocketChannel().unsafe().closeForcibly();
    EventLoops loops = new EventLoops("preload", true, (loop, why) -> {});
    try {
      loops.next().submit(NettyPreloader::codec).awaitUninterruptibly();
    } finally {
      loops.close();
    }
  }

  private static void codec() {
    HttpRequestDecoder unused = new HttpRequestDecoder();
    new DefaultHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, "/")
        .headers()
        .add(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
    Http1Messages.head(ByteBufAllocator.DEFAULT, "GET / HTTP/1.1", Headers.empty(), 0).release();
  }
}
