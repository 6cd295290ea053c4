package dev.understudy.transport.client;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.CallTimeoutException;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.transport.ClientSettings;
import dev.understudy.transport.wire.EventLoops;
import io.netty.channel.EventLoop;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Decides which connection carries which call: an open one with room, else a new one within the
 * limits, else the next to come free. Decisions are made under the lock and acted on outside it.
 */
final class ConnectionPool {
  private static final int MOST_HTTP1_ROUTES = 1000;

  final ClientSettings settings;
  final EventLoops loops;
  private final Map<Route, RoutePool> routes = new HashMap<>();
  private final Set<RoutePool> backlog = new HashSet<>();
  private final Map<String, Integer> perHost = new HashMap<>();
  private final Set<PooledConnection> connections = new HashSet<>();
  private final Set<ClientCall> connecting = new HashSet<>();

  /** Routes whose server has refused HTTP/2, the oldest first. */
  private final Set<Route> http1Routes = new LinkedHashSet<>();

  private int waiting;
  private int active;
  private long lastQueuePosition;
  private boolean closing;
  private boolean closed;

  ConnectionPool(ClientSettings settings, EventLoops loops) {
    this.settings = settings;
    this.loops = loops;
  }

  void acquire(ClientCall call) {
    Runnable action;
    synchronized (this) {
      action = admit(call);
    }
    action.run();
  }

  private Runnable admit(ClientCall call) {
    if (closed || (closing && !call.isRepeat())) {
      return () -> call.fail(new IllegalStateException("The client is closed"));
    }
    if (!http1Routes.isEmpty() && http1Routes.contains(call.route)) {
      call.route = call.route.withHttp1Only();
    }
    RoutePool perRoute = routes.computeIfAbsent(call.route, route -> new RoutePool());
    Runnable action =
        perRoute.waiting.isEmpty() || perRoute.isTooSlowFor(call) ? place(call, perRoute) : null;
    if (action != null) {
      return action;
    } else if (waiting >= settings.limits.get(Limit.PENDING_CALLS)) {
      prune(call.route, perRoute);
      return () ->
          call.fail(
              new LimitExceededException(
                  Limit.PENDING_CALLS,
                  settings.limits,
                  "The queue for a connection to " + call.route));
    }
    call.queuePosition = ++lastQueuePosition;
    call.queuedAt = System.nanoTime();
    perRoute.waiting.add(call);
    backlog.add(perRoute);
    waiting++;
    return () -> {};
  }

  /** What gives the call a connection now, or null if it has to wait. */
  private @Nullable Runnable place(ClientCall call, RoutePool perRoute) {
    boolean room =
        connections.size() + connecting.size() < settings.maxConnectionsTotal
            && !isHostFull(call.route);
    PooledConnection connection = pick(call, perRoute, room);
    if (connection != null) {
      active++;
      connection.hold = call.hold;
      if (++connection.active >= connection.capacity) {
        perRoute.available.removeLastOccurrence(connection);
      }
      return () -> start(connection, call);
    } else if (call.route.mayUseHttp2(settings) && perRoute.expectsRoomFor(call)) {
      return null;
    }
    PooledConnection evicted = room ? null : evictableFor(call.route);
    if (!room && evicted == null) {
      return null;
    }
    perRoute.connecting++;
    perRoute.connectMillis = call.connectMillis();
    connecting.add(call);
    perHost.merge(call.route.address(), 1, Integer::sum);
    if (evicted != null) {
      remove(evicted);
    }
    return () -> {
      if (evicted != null) {
        evicted.close();
      }
      new Connector(this, call).start();
    };
  }

  private boolean isHostFull(Route route) {
    return settings.maxConnectionsPerHost != Integer.MAX_VALUE
        && perHost.getOrDefault(route.address(), 0) >= settings.maxConnectionsPerHost;
  }

  /** A proxy opens another connection rather than leave its event loop; a client does not. */
  private @Nullable PooledConnection pick(ClientCall call, RoutePool perRoute, boolean room) {
    PooledConnection any = null;
    for (Iterator<PooledConnection> recent = perRoute.available.descendingIterator();
        recent.hasNext(); ) {
      PooledConnection connection = recent.next();
      if (call.needsNewConnection() && connection.active == 0) {
        continue;
      } else if (call.loop == null || connection.channel.eventLoop() == call.loop) {
        return connection;
      }
      any = any == null ? connection : any;
    }
    return settings.useServerLoops && room && call.route.partition() == null ? null : any;
  }

  /** An idle connection whose closing would make room for one on this route. */
  private @Nullable PooledConnection evictableFor(Route route) {
    boolean sameHost = isHostFull(route);
    for (Map.Entry<Route, RoutePool> perRoute : routes.entrySet()) {
      if (!sameHost || perRoute.getKey().address().equals(route.address())) {
        for (PooledConnection connection : perRoute.getValue().available) {
          if (connection.active == 0 && (connection.hold == null || connection.hold.isDone())) {
            return connection;
          }
        }
      }
    }
    return null;
  }

  private void start(PooledConnection connection, ClientCall call) {
    EventLoop loop = connection.channel.eventLoop();
    if (loop.inEventLoop()) {
      connection.start(call);
    } else if (!EventLoops.later(loop, () -> connection.start(call))) {
      release(connection, false);
      call.retryUnsent(
          new ConnectionLostException("The connection to " + call.route + " was closed", null),
          false,
          false);
    }
  }

  /** Takes a new connection, and starts on it the call that it was made for. */
  void opened(ClientCall call, PooledConnection connection) {
    change(
        () -> {
          RoutePool perRoute = requireNonNull(routes.get(call.route));
          perRoute.connecting--;
          perRoute.open++;
          if (connection instanceof Http1ClientConnection) {
            perRoute.callsPerConnection = 1;
          } else {
            connection.capacity = Math.max(1, perRoute.callsPerConnection);
          }
          connecting.remove(call);
          connections.add(connection);
          connection.hold = call.hold;
          active++;
          if (++connection.active < connection.capacity) {
            perRoute.available.add(connection);
          }
        });
    connection.channel.closeFuture().addListener(gone -> change(() -> remove(connection)));
    connection.start(call);
  }

  /**
   * Calls that waited for this one connection fail with it, rather than each try in turn. After a
   * timeout, those that still have time of their own go on.
   */
  void failedToOpen(ClientCall call, Throwable cause) {
    List<ClientCall> failed = new ArrayList<>(List.of(call));
    change(
        () -> {
          RoutePool perRoute = requireNonNull(routes.get(call.route));
          perRoute.connecting--;
          connecting.remove(call);
          uncount(call.route);
          if (perRoute.open == 0 && perRoute.connecting == 0 && call.route.mayUseHttp2(settings)) {
            perRoute.waiting.stream()
                .filter(
                    each ->
                        !(cause instanceof CallTimeoutException)
                            || each.hasWaitedOutConnectTimeout())
                .forEach(failed::add);
            failed.forEach(this::dequeue);
          }
          prune(call.route, perRoute);
        });
    failed.forEach(each -> each.fail(cause));
  }

  void release(PooledConnection connection, boolean reusable) {
    change(
        () -> {
          active--;
          boolean wasFull = connection.active-- == connection.capacity;
          if (!reusable) {
            retire(connection);
          } else if (wasFull && connection.hasRoom()) {
            requireNonNull(routes.get(connection.route)).available.add(connection);
          }
        },
        connection);
  }

  /** Sets how many calls a connection, and the next ones of its route, can carry; 0 retires it. */
  void resize(PooledConnection connection, int capacity) {
    change(
        () -> {
          connection.capacity = capacity;
          if (capacity == 0) {
            retire(connection);
          } else if (connections.contains(connection)) {
            RoutePool perRoute = requireNonNull(routes.get(connection.route));
            perRoute.callsPerConnection = capacity;
            perRoute.relist(connection);
          }
        },
        connection);
  }

  /** Keeps new calls off a connection that may be dead, or lets them on again. */
  void suspect(PooledConnection connection, boolean suspect) {
    change(
        () -> {
          connection.suspect = suspect;
          if (connections.contains(connection)) {
            requireNonNull(routes.get(connection.route)).relist(connection);
          }
        },
        connection);
  }

  /** Sends this route's calls over HTTP/1.1 from now on. */
  synchronized void requireHttp1(Route route) {
    if (http1Routes.add(route) && http1Routes.size() > MOST_HTTP1_ROUTES) {
      http1Routes.remove(http1Routes.iterator().next());
    }
  }

  void retireIfIdle(PooledConnection connection) {
    change(
        () -> {
          if (connection.active == 0) {
            retire(connection);
          }
        },
        connection);
  }

  /** Forgets the connections of a loop that has died, which cannot close them any more. */
  void dropConnectionsOn(EventLoop dead) {
    change(
        () -> {
          for (PooledConnection connection : List.copyOf(connections)) {
            if (connection.channel.eventLoop().equals(dead)) {
              connection.channel.unsafe().closeForcibly();
              remove(connection);
            }
          }
        });
  }

  /** Serves the calls that waited for a hold to end. */
  void serveAgain() {
    change(() -> {});
  }

  /** Takes a cancelled call out of the queue. */
  synchronized void forget(ClientCall call) {
    dequeue(call);
    notifyAll();
  }

  private void dequeue(ClientCall call) {
    RoutePool perRoute = routes.get(call.route);
    if (perRoute != null && perRoute.waiting.remove(call)) {
      waiting--;
      if (perRoute.waiting.isEmpty()) {
        backlog.remove(perRoute);
        prune(call.route, perRoute);
      }
    }
  }

  private void retire(PooledConnection connection) {
    RoutePool perRoute = routes.get(connection.route);
    if (!connection.retired && perRoute != null) {
      perRoute.available.remove(connection);
    }
    connection.retired = true;
  }

  private void remove(PooledConnection connection) {
    retire(connection);
    if (connections.remove(connection)) {
      RoutePool perRoute = requireNonNull(routes.get(connection.route));
      perRoute.open--;
      uncount(connection.route);
      prune(connection.route, perRoute);
    }
  }

  private void uncount(Route route) {
    perHost.computeIfPresent(route.address(), (address, count) -> count == 1 ? null : count - 1);
  }

  private void prune(Route route, RoutePool perRoute) {
    if (perRoute.isUnused()) {
      routes.remove(route);
    }
  }

  private void change(Runnable update) {
    change(update, null);
  }

  /** Applies an update, closes the connection if it is spent, and serves whoever can be served. */
  private void change(Runnable update, @Nullable PooledConnection connection) {
    boolean spent;
    List<Runnable> actions;
    synchronized (this) {
      update.run();
      if (connection != null && connection.suspect && connection.active == 0) {
        retire(connection);
      }
      spent = connection != null && connection.retired && connection.active == 0;
      actions = backlog.isEmpty() ? List.of() : serveWaiting();
      if (closing) {
        notifyAll();
      }
    }
    if (spent && connection != null) {
      connection.close();
    }
    actions.forEach(Runnable::run);
  }

  /** Serves the longest-waiting calls first, so that a busy host cannot starve another. */
  private List<Runnable> serveWaiting() {
    List<Runnable> actions = new ArrayList<>();
    List<RoutePool> candidates = new ArrayList<>(backlog);
    while (!candidates.isEmpty()) {
      RoutePool perRoute =
          Collections.min(
              candidates,
              Comparator.comparingLong(each -> each.waiting.iterator().next().queuePosition));
      ClientCall call = perRoute.waiting.iterator().next();
      Runnable action = place(call, perRoute);
      if (action != null) {
        actions.add(action);
        dequeue(call);
      }
      if (action == null || perRoute.waiting.isEmpty()) {
        candidates.remove(perRoute);
      }
    }
    return actions;
  }

  /** Refuses new calls, waits this long for the others, and fails what is left. */
  void close(Duration grace) {
    List<ClientCall> unserved = new ArrayList<>();
    List<PooledConnection> open;
    synchronized (this) {
      closing = true;
      awaitQuiet(System.nanoTime() + grace.toNanos());
      closed = true;
      backlog.forEach(perRoute -> unserved.addAll(perRoute.waiting));
      unserved.forEach(this::dequeue);
      unserved.addAll(connecting);
      open = List.copyOf(connections);
    }
    unserved.forEach(call -> call.fail(closedFailure()));
    for (PooledConnection connection : open) {
      EventLoops.later(
          connection.channel.eventLoop(),
          () -> {
            connection.channel.pipeline().fireUserEventTriggered(ClientExchange.CLIENT_CLOSED);
            connection.close();
          });
    }
  }

  static Throwable closedFailure() {
    return new ConnectionLostException("The client was closed before the call had ended", null);
  }

  synchronized boolean isClosed() {
    return closed;
  }

  private void awaitQuiet(long deadline) {
    try {
      while (active + waiting > 0 || !connecting.stream().allMatch(ClientCall::isDone)) {
        long left = deadline - System.nanoTime();
        if (left <= 0) {
          return;
        }
        TimeUnit.NANOSECONDS.timedWait(this, left);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
