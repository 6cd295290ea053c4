package dev.understudy.transport.client;

import dev.understudy.http.Attribute;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.transport.ClientSettings;
import dev.understudy.transport.Tunnel;
import dev.understudy.transport.wire.EventLoops;
import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/**
 * Sends each request to its URL, as it is, over pooled connections: no redirects, no decoding, and
 * no header but {@code Host}, the framing, and if need be {@code Connection} and {@code
 * Proxy-Authorization}. The response comes as soon as its head has.
 *
 * <p>A CONNECT request opens a plain connection to its URL's host and port. That answer, like a
 * 101, carries a {@link Tunnel}.
 */
public final class ClientTransport implements Handler {
  /** Overrides {@link ClientSettings#idleTimeout} for one request. */
  public static final Attribute<Duration> IDLE_TIMEOUT = Attribute.named("idle timeout");

  /** Overrides {@link ClientSettings#connectTimeout} for a connection that this request opens. */
  public static final Attribute<Duration> CONNECT_TIMEOUT = Attribute.named("connect timeout");

  /**
   * Keeps a request to HTTP/1.1 connections that only requests with an equal value use. A
   * connection is back in the pool before the end of its response is signalled, so requests that
   * follow each other under one value share one connection, as connection-based auth needs.
   */
  public static final Attribute<Object> PARTITION = Attribute.named("connection partition");

  /**
   * Until this stage ends, the request's connection is not closed to make room for another, so that
   * it is still there for the next round of a handshake.
   */
  public static final Attribute<CompletableFuture<?>> HOLD = Attribute.named("connection hold");

  /** Sends a request for an {@code http} URL over HTTP/2, through a tunnel if there is a proxy. */
  public static final Attribute<Boolean> PRIOR_KNOWLEDGE =
      Attribute.named("HTTP/2 prior knowledge");

  private final EventLoops loops = new EventLoops("client", true, this::loopDied);
  private final ConnectionPool pool;

  public ClientTransport(ClientSettings settings) {
    pool = new ConnectionPool(settings.copy(), loops);
  }

  private void loopDied(EventLoop loop, Throwable why) {
    pool.dropConnectionsOn(loop);
    LoggerFactory.getLogger(ClientTransport.class)
        .error("A client has lost the connections of one thread", why);
  }

  @Override
  public CompletableFuture<Response> handle(Request request) {
    return ClientCall.start(pool, request);
  }

  /** Where blocking work for this transport's calls can run until it is closed. */
  public Executor workers() {
    return loops.workers();
  }

  /** A scheduler on this transport's own threads. What is still due at the close is dropped. */
  public Scheduler scheduler() {
    return new Scheduler() {
      @Override
      public Runnable schedule(Duration delay, Runnable task) {
        EventLoop current = loops.current(false);
        Future<?> due =
            (current == null ? loops.next() : current)
                .schedule(task, TimeUnit.NANOSECONDS.convert(delay), TimeUnit.NANOSECONDS);
        return () -> due.cancel(false);
      }

      @Override
      public long nanoTime() {
        return System.nanoTime();
      }
    };
  }

  /**
   * Refuses new requests, gives those in flight this long, fails the rest, and ends the threads.
   * Called on an I/O thread it returns at once, and closes on another thread.
   */
  public void close(Duration grace) {
    if (Threads.onIoThread()) {
      Threads.daemons("understudy-stop").newThread(() -> close(grace)).start();
    } else {
      pool.close(grace);
      loops.close();
    }
  }
}
