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
  private long loggedCalls;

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
    String current = RedisConnections.text(renew().get(0));
    if (current.isEmpty()) {
      List<Object> seed = new ArrayList<>(List.of(UUID.randomUUID(), loggedCalls));
      member.copy().forEach((key, value) -> seed.addAll(List.of(key, value)));
      connections.run(LuaScript.SEED, seed);
      current = RedisConnections.text(renew().get(0));
    }
    List<?> listing = connections.run(LuaScript.LIST, List.of());
    member.changed(
        ((List<?>) listing.get(1)).stream().map(RedisConnections::text).collect(Collectors.toSet()),
        true);
    member.flush();
    version = RedisConnections.number(listing.get(0));
    epoch = current;
  }

  private List<?> renew() {
    return connections.run(LuaScript.RENEW, List.of(id, LEASE_MILLIS));
  }

  private void advance() {
    List<?> state = connections.run(LuaScript.RENEW, List.of(id, LEASE_MILLIS, epoch, version));
    if (!RedisConnections.text(state.get(0)).equals(epoch)
        || epoch.isEmpty()
        || RedisConnections.number(state.get(1)) < version) {
      catchUp();
      return;
    }
    loggedCalls = RedisConnections.number(state.get(2));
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
