package dev.understudy.transport.server;

import dev.understudy.http.Handler;
import dev.understudy.http.Limit;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.transport.ServerSettings;
import dev.understudy.transport.UnusableAddressException;
import dev.understudy.transport.wire.EventLoops;
import dev.understudy.transport.wire.SocketOptions;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.StandardProtocolFamily;
import java.nio.channels.ServerSocketChannel;
import java.time.Duration;
import java.util.Iterator;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A listening socket in front of a handler. */
public final class ServerTransport {
  private static final int BACKLOG = 8192;

  private final ServerSettings settings;
  private final Handler handler;
  private final EventLoops loops = new EventLoops("server", false, this::loopDied);
  private final Set<Channel> connections = ConcurrentHashMap.newKeySet();
  private final Channel listener;
  private final InetSocketAddress address;
  private final AtomicBoolean stopping = new AtomicBoolean();
  private final CompletableFuture<@Nullable Void> stopped = new CompletableFuture<>();
  private volatile @Nullable Throwable death;

  /**
   * Starts listening.
   *
   * @throws UncheckedIOException if the address cannot be bound
   */
  public ServerTransport(ServerSettings settings, Handler handler) {
    this.settings = settings;
    this.handler = handler;
    InetAddress host = settings.address().getAddress();
    listener = new NioServerSocketChannel(openSocket(host));
    listener.config().setOption(ChannelOption.SO_BACKLOG, BACKLOG);
    listener.pipeline().addLast(new Acceptor());
    loops.next().register(listener).awaitUninterruptibly();
    ChannelFuture bound = listener.bind(settings.address()).awaitUninterruptibly();
    if (!bound.isSuccess()) {
      loops.close();
      Throwable cause =
          bound.cause() instanceof BindException && !canBindAnyPort(host)
              ? new UnusableAddressException(bound.cause())
              : bound.cause();
      throw new UncheckedIOException(
          "Cannot listen on "
              + settings.address().getHostString()
              + ":"
              + settings.address().getPort()
              + ": "
              + SocketOptions.reason(cause),
          cause instanceof IOException io ? io : new IOException(cause));
    }
    address = new InetSocketAddress(host, ((InetSocketAddress) listener.localAddress()).getPort());
  }

  private static ServerSocketChannel openSocket(InetAddress host) {
    try {
      return host instanceof Inet4Address && !host.isAnyLocalAddress()
          ? ServerSocketChannel.open(StandardProtocolFamily.INET)
          : ServerSocketChannel.open();
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot open a socket to listen on: " + e.getMessage(), e);
    }
  }

  private static boolean canBindAnyPort(InetAddress host) {
    try (Socket probe = new Socket()) {
      probe.bind(new InetSocketAddress(host, 0));
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  /** Completes when it has stopped; with a failure if it had to, because an I/O thread died. */
  public CompletableFuture<@Nullable Void> stopped() {
    return stopped.copy();
  }

  /** A server that listens without answering is worse than one that is gone. */
  private void loopDied(EventLoop loop, Throwable why) {
    for (Iterator<Channel> open = connections.iterator(); open.hasNext(); ) {
      Channel connection = open.next();
      if (!connection.isRegistered() || connection.eventLoop().equals(loop)) {
        open.remove();
        connection.unsafe().closeForcibly();
      }
    }
    if (listener.eventLoop().equals(loop)) {
      listener.unsafe().closeForcibly();
    }
    if (death == null) {
      String message =
          "The server on port " + address.getPort() + " has stopped, because " + why.getMessage();
      death = new IllegalStateException(message, why.getCause());
      LoggerFactory.getLogger(ServerTransport.class).error(message, why.getCause());
    }
    stop(Duration.ZERO);
  }

  public InetSocketAddress address() {
    return address;
  }

  /**
   * Stops accepting, gives calls in flight this long, cuts the rest, and ends the threads. Called
   * on an I/O thread it returns at once, and stops on another thread.
   */
  public void stop(Duration grace) {
    if (Threads.onIoThread()) {
      Threads.daemons("understudy-stop").newThread(() -> stop(grace)).start();
    } else if (!stopping.compareAndSet(false, true)) {
      stopped.exceptionally(failure -> null).join();
    } else {
      try {
        try {
          drain(System.nanoTime() + grace.toNanos());
        } finally {
          loops.close();
        }
      } finally {
        Throwable failure = death;
        if (failure == null) {
          stopped.complete(null);
        } else {
          stopped.completeExceptionally(failure);
        }
      }
    }
  }

  private void drain(long deadline) {
    listener.close().awaitUninterruptibly(5, TimeUnit.SECONDS);
    connections.forEach(ServerPipeline::drain);
    awaitClosed(deadline);
    connections.forEach(late -> EventLoops.later(late.eventLoop(), () -> cut(late)));
    // A loop that ends closes its sockets in an orderly way, which can make a cut answer look
    // whole.
    awaitClosed(System.nanoTime() + TimeUnit.SECONDS.toNanos(1));
  }

  /** A lingering connection has written all, and the kernel can still send that. */
  private static void cut(Channel connection) {
    if (LingeringClose.hasStarted(connection)) {
      SocketOptions.closeNow(connection);
    } else {
      SocketOptions.reset(connection);
    }
  }

  private void awaitClosed(long deadline) {
    for (Channel connection : connections) {
      connection
          .closeFuture()
          .awaitUninterruptibly(Math.max(0, deadline - System.nanoTime()), TimeUnit.NANOSECONDS);
    }
  }

  private final class Acceptor extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object accepted) {
      Channel connection = (Channel) accepted;
      long over = connections.size() + 1L - settings.limits().get(Limit.CONNECTIONS);
      if (over > ServerPipeline.REFUSALS_AT_ONCE) {
        connection.unsafe().closeForcibly();
        return;
      }
      SocketOptions.configure(connection);
      connection.pipeline().addLast(ServerPipeline.initializer(settings, handler, over > 0));
      loops.next().register(connection);
      connections.add(connection);
      connection.closeFuture().addListener(closed -> connections.remove(connection));
    }

    /** Usually the process is out of file descriptors, so accepting pauses for a second. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      LoggerFactory.getLogger(ServerTransport.class)
          .warn("Cannot accept a connection: {}", SocketOptions.reason(cause));
      context.channel().config().setAutoRead(false);
      context
          .executor()
          .schedule(() -> context.channel().config().setAutoRead(true), 1, TimeUnit.SECONDS);
    }
  }
}
