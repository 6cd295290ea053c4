package dev.understudy.redis;

import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.stubs.internal.spi.SharedStore;
import dev.understudy.stubs.internal.spi.StoreUnavailableException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.StreamEntryID;
import redis.clients.jedis.params.XReadParams;
import redis.clients.jedis.resps.StreamEntry;

/**
 * Keeps one member's copy up to date. Each write has a version, and is announced on a stream; the
 * follower applies it and notes the version, which is what writers wait for. They wait only for
 * members that hold a lease, so one that has died holds them up no longer than its lease lasts.
 */
final class ChangeFollower implements AutoCloseable {
  private static final int LEASE_MILLIS = 3000;
  private static final int BEAT_MILLIS = 200;

  private final String id = UUID.randomUUID().toString();
  private final RedisConnections connections;
  private final SharedStore.Member member;
  private final Consumer<String> onProblem;
  private final CountDownLatch closed = new CountDownLatch(1);
  private final List<Thread> threads = new ArrayList<>();
  private volatile String epoch = "";
  private volatile long version;
  private volatile @Nullable String outage;

  ChangeFollower(
      RedisConnections connections, SharedStore.Member member, Consumer<String> onProblem) {
    this.connections = connections;
    this.member = member;
    this.onProblem = onProblem;
  }

  /** Returns once the member has everything. */
  void start() {
    catchUp();
    threads.add(Threads.daemons("understudy-redis-follower").newThread(this::follow));
    // Runs on its own thread, so that the lease lasts while the follower compiles many stubs.
    threads.add(Threads.daemons("understudy-redis-lease").newThread(this::keepLease));
    threads.forEach(Thread::start);
  }

  /** Why Redis is out of reach, or null while it is not. */
  @Nullable String outage() {
    return outage;
  }

  boolean hasApplied(String inEpoch, long wanted) {
    return epoch.equals(inEpoch) && version >= wanted;
  }

  private void follow() {
    while (closed.getCount() > 0) {
      try {
        if (outage != null) {
          connections.dropIdleConnections();
          catchUp();
          outage = null;
          onProblem.accept(
              "Redis at " + connections.address() + " is back, and this replica has caught up");
        }
        advance();
      } catch (RuntimeException e) {
        boolean isNews = outage == null;
        outage = Futures.describe(e);
        if (isNews) {
          onProblem.accept(outage + ". Stubs without a scenario keep answering");
        }
        pause(BEAT_MILLIS);
      }
    }
  }

  private void catchUp() {
    StorePosition current = restoreIfNeeded();
    connections.follow(current);
    renew();
    List<?> listing = connections.run(LuaScript.LIST, List.of());
    member.changed(
        ((List<?>) listing.get(1)).stream().map(RedisConnections::text).collect(Collectors.toSet()),
        true);
    member.flush();
    version = RedisConnections.number(listing.get(0));
    epoch = current.epoch();
  }

  /** Puts back what Redis has lost, if this member knows more than Redis. Gives its position. */
  private StorePosition restoreIfNeeded() {
    List<?> found = connections.runUnchecked(LuaScript.INSPECT, List.of());
    StorePosition now = StorePosition.of(found.get(0));
    StorePosition restoredFrom = StorePosition.of(found.get(1));
    StorePosition known = connections.latest();
    boolean wentBack = now.isBehind(known);
    // A member that had been cut off for longer than this one may have restored Redis first.
    boolean knowsMore =
        !epoch.isEmpty() && restoredFrom.epoch().equals(epoch) && restoredFrom.version() < version;
    if (knowsMore && now.version() > 0) {
      onProblem.accept(
          "Redis at "
              + connections.address()
              + " was restored from an older copy than this replica's, and has changed since; some earlier changes are lost");
    }
    if (now.epoch().isEmpty()) {
      restore(now, known.calls(), false, true);
    } else if (wentBack) {
      // The snapshot's log may hold calls that were removed since, so none of it can be trusted.
      boolean logWentBack = now.revision() < known.revision();
      restore(now, logWentBack ? known.calls() : 0, logWentBack, now.version() < version);
      onProblem.accept(
          "Redis at "
              + connections.address()
              + " came back with an older snapshot. Stubs, settings and files are put back"
              + (logWentBack
                  ? "; the journal is lost, and scenarios may be in earlier states"
                  : ""));
    } else if (knowsMore && now.version() == 0) {
      restore(now, Math.max(0, known.calls() - restoredFrom.calls()), false, true);
    } else {
      long unadmitted = known.calls() - restoredFrom.calls();
      if (unadmitted > 0 && restoredFrom.epoch().equals(known.epoch())) {
        connections.runUnchecked(
            LuaScript.LOG, List.of(Integer.MAX_VALUE, Long.MAX_VALUE, unadmitted));
      }
      return now;
    }
    // Another member may have been first, with an older copy.
    return restoreIfNeeded();
  }

  private void restore(StorePosition ending, long lostCalls, boolean dropsLog, boolean putsValues) {
    List<Object> arguments =
        new ArrayList<>(
            List.of(
                ending.epoch(),
                UUID.randomUUID(),
                epoch,
                version,
                connections.latest().calls(),
                lostCalls,
                dropsLog,
                putsValues));
    if (putsValues) {
      member.copy().forEach((key, value) -> arguments.addAll(List.of(key, value)));
    }
    connections.runUnchecked(LuaScript.RESTORE, arguments);
  }

  private void renew() {
    connections.run(LuaScript.RENEW, List.of(id, LEASE_MILLIS));
  }

  private void advance() {
    List<?> state = connections.run(LuaScript.RENEW, List.of(id, LEASE_MILLIS, epoch, version));
    if (!RedisConnections.text(state.get(0)).equals(epoch)) {
      catchUp();
      return;
    }
    List<Map.Entry<String, List<StreamEntry>>> streams =
        connections.call(
            redis ->
                redis.xread(
                    XReadParams.xReadParams().block(BEAT_MILLIS),
                    Map.of(LuaScript.CHANGES, new StreamEntryID(version, 0))));
    long reached = version;
    Set<String> keys = new LinkedHashSet<>();
    for (StreamEntry write : streams == null ? List.<StreamEntry>of() : streams.get(0).getValue()) {
      Map<String, String> fields = new HashMap<>(write.getFields());
      reached++;
      if (write.getID().getTime() != reached || "yes".equals(fields.remove("all"))) {
        catchUp();
        return;
      }
      keys.addAll(fields.values());
    }
    if (!keys.isEmpty()) {
      member.changed(keys, false);
    }
    member.flush();
    version = reached;
  }

  private void keepLease() {
    while (pause(LEASE_MILLIS / 4)) {
      try {
        if (outage == null) {
          renew();
        }
      } catch (StoreUnavailableException e) {
        // The follower reports outages.
      }
    }
  }

  /** Gives false once closed. */
  private boolean pause(long millis) {
    try {
      return !closed.await(millis, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      closed.countDown();
      return false;
    }
  }

  @Override
  public void close() {
    closed.countDown();
    try {
      for (Thread thread : threads) {
        thread.join();
      }
      if (!threads.isEmpty() && outage == null) {
        member.flush();
        connections.run(LuaScript.LEAVE, List.of(id));
      }
    } catch (StoreUnavailableException e) {
      // The lease runs out by itself.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
