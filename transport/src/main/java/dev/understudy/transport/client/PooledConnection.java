package dev.understudy.transport.client;

import dev.understudy.transport.wire.DeadlineTimer;
import dev.understudy.transport.wire.DeferredFlush;
import dev.understudy.transport.wire.EventLoops;
import io.netty.channel.Channel;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A pooled connection. The pool's lock guards the counts. */
abstract class PooledConnection {
  final ConnectionPool pool;
  final Route route;
  final Channel channel;
  final DeferredFlush flush;
  private final long openedAt = System.nanoTime();
  private final DeadlineTimer idle;

  /** How many calls it can carry at once. */
  int capacity = 1;

  int active;

  /** Its last call's {@link ClientTransport#HOLD}: it is not evicted until that completes. */
  @Nullable CompletableFuture<?> hold;

  /** Whether it takes no more calls. */
  boolean retired;

  /** Whether it may be dead. It takes no calls meanwhile, and closes with its last one. */
  boolean suspect;

  /** Whether it has carried a call, and so may have gone stale since. Read on the event loop. */
  boolean used;

  PooledConnection(ConnectionPool pool, Route route, Channel channel) {
    this.pool = pool;
    this.route = route;
    this.channel = channel;
    this.flush = new DeferredFlush(channel);
    this.idle = new DeadlineTimer(channel.eventLoop(), () -> pool.retireIfIdle(this));
    channel.closeFuture().addListener(closed -> idle.stop());
  }

  final boolean hasRoom() {
    return active < capacity && !retired && !suspect;
  }

  /** Starts a call that the pool has counted as active. Called on the event loop. */
  abstract void start(ClientCall call);

  /** Tells the pool that a call has ended. Called on the event loop. */
  final void release(boolean reusable) {
    used = true;
    long idleMillis = pool.settings.pooledIdleTimeout.toMillis();
    long lifetime = pool.settings.maxConnectionLifetime.toMillis();
    long left =
        lifetime == 0
            ? Long.MAX_VALUE
            : lifetime - TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - openedAt);
    idle.arm(
        idleMillis == 0 && lifetime == 0
            ? 0
            : Math.min(left, idleMillis == 0 ? Long.MAX_VALUE : idleMillis));
    pool.release(this, reusable && pool.settings.keepAlive && left > 0 && channel.isActive());
  }

  void close() {
    EventLoops.run(channel.eventLoop(), channel::close);
  }
}
