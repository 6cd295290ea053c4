package dev.understudy.transport.client;

import dev.understudy.transport.wire.DeadlineTimer;
import dev.understudy.transport.wire.EventLoops;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoop;
import io.netty.handler.codec.http2.DefaultHttp2PingFrame;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Finds out whether a silent HTTP/2 connection is dead, as it is when a NAT or a balancer has
 * forgotten it. Calls already on it keep their own timeouts, since the server may only be paused.
 * It stands before the codec, so that any byte counts as a sign of life.
 */
final class LivenessProbe extends ChannelInboundHandlerAdapter {
  private static final long SILENCE_MILLIS = 3000;
  private static final long PING_MILLIS = 2000;

  /** gRPC servers hang up on callers that ping more often than this between two answers. */
  private static final int MOST_PINGS = 2;

  private static final long PING_PERIOD_NANOS = TimeUnit.MINUTES.toNanos(5);

  private enum State {
    ALIVE,
    WAITING,
    PINGED,
    SUSPECT
  }

  private final PooledConnection connection;
  private final DeadlineTimer timer;
  private final AtomicLong reads = new AtomicLong();
  private State state = State.ALIVE;
  private int pings;
  private long pingedAt;

  LivenessProbe(PooledConnection connection) {
    this.connection = connection;
    this.timer = new DeadlineTimer(connection.channel.eventLoop(), this::expired);
  }

  /** A count that grows whenever the server is heard. */
  long reads() {
    return reads.get();
  }

  void callStarted() {
    if (state == State.ALIVE) {
      state = State.WAITING;
      timer.arm(SILENCE_MILLIS);
    }
  }

  void callAnswered() {
    pings = 0;
  }

  /** Keeps new calls off the connection until the server is heard again. Safe for any thread. */
  void suspect() {
    EventLoop loop = connection.channel.eventLoop();
    if (!loop.inEventLoop()) {
      connection.pool.suspect(connection, true);
      EventLoops.later(loop, this::suspect);
      return;
    }
    if (state == State.ALIVE || state == State.WAITING) {
      ping();
    }
    state = State.SUSPECT;
    timer.disarm();
    connection.pool.suspect(connection, true);
  }

  private void expired() {
    if (state == State.PINGED) {
      suspect();
    } else if (ping()) {
      state = State.PINGED;
      timer.arm(PING_MILLIS);
    } else {
      state = State.ALIVE;
    }
  }

  private boolean ping() {
    if (pings >= MOST_PINGS && System.nanoTime() - pingedAt < PING_PERIOD_NANOS) {
      return false;
    }
    pings++;
    pingedAt = System.nanoTime();
    connection.channel.writeAndFlush(new DefaultHttp2PingFrame(reads()));
    return true;
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object bytes) {
    reads.incrementAndGet();
    boolean wasSuspect = state == State.SUSPECT;
    state = State.ALIVE;
    timer.disarm();
    context.fireChannelRead(bytes);
    if (wasSuspect && state != State.SUSPECT) {
      connection.pool.suspect(connection, false);
    }
  }

  @Override
  public void handlerRemoved(ChannelHandlerContext context) {
    timer.stop();
  }
}
