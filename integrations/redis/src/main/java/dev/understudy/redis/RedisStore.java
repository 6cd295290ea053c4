package dev.understudy.redis;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.stubs.internal.spi.SharedStore;
import dev.understudy.stubs.internal.spi.StoreUnavailableException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The shared store on Redis. While Redis is known to be out of reach, what needs it fails at once.
 */
final class RedisStore implements SharedStore {
  private static final Duration CONFIRM_TIMEOUT = Duration.ofSeconds(60);
  private static final long LONGEST_POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(20);
  private static final int STEP_THREADS = 8;
  private static final int WAITING_STEPS = 10_000;
  private static final int BATCH = 500;

  private final RedisConnections connections;
  private final Consumer<String> onProblem;
  private final ThreadPoolExecutor steps =
      new ThreadPoolExecutor(
          STEP_THREADS,
          STEP_THREADS,
          1,
          TimeUnit.MINUTES,
          new LinkedBlockingQueue<>(WAITING_STEPS),
          Threads.daemons("understudy-redis-step"));
  private volatile @Nullable ChangeFollower follower;

  RedisStore(RedisConnections connections, Consumer<String> onProblem) {
    this.connections = connections;
    this.onProblem = onProblem;
  }

  @Override
  public void start(Member member) {
    ChangeFollower started = new ChangeFollower(connections, member, onProblem);
    follower = started;
    started.start();
  }

  @Override
  public boolean isConnected() {
    return requireNonNull(follower).outage() == null;
  }

  private RedisConnections connected() {
    String outage = requireNonNull(follower).outage();
    if (outage != null) {
      throw new StoreUnavailableException(outage, null);
    }
    return connections;
  }

  @Override
  public List<byte[]> read(List<String> keys) {
    List<byte[]> values = new ArrayList<>();
    for (List<String> batch : batches(keys)) {
      connections
          .call(
              redis ->
                  redis.hmget(
                      RedisConnections.bytes(LuaScript.VALUES),
                      batch.stream().map(RedisConnections::bytes).toArray(byte[][]::new)))
          .forEach(value -> values.add(value == null ? new byte[0] : value));
    }
    return values;
  }

  @Override
  public void write(Map<String, byte[]> values) {
    List<?> written = connected().run(LuaScript.WRITE, pairs(List.of(), values));
    String epoch = RedisConnections.text(written.get(0));
    long version = RedisConnections.number(written.get(1));
    long start = System.nanoTime();
    for (long pause = 200_000; ; pause = Math.min(2 * pause, LONGEST_POLL_NANOS)) {
      LockSupport.parkNanos(pause);
      RedisConnections live = connected();
      if (requireNonNull(follower).hasApplied(epoch, version)
          && live.run(LuaScript.BEHIND, List.of(version)).isEmpty()) {
        return;
      } else if (System.nanoTime() - start > CONFIRM_TIMEOUT.toNanos()
          || Thread.currentThread().isInterrupted()) {
        throw new StoreUnavailableException(
            "The change is in Redis, but not every replica has confirmed it in time", null);
      }
    }
  }

  @Override
  public CompletableFuture<Map<String, String>> step(
      Map<String, String> seen, Map<String, String> moves, String initial) {
    try {
      return CompletableFuture.supplyAsync(
          () -> {
            List<?> reply =
                connected()
                    .run(LuaScript.STEP, pairs(pairs(List.of(initial, seen.size()), seen), moves));
            Map<String, String> actual = new HashMap<>();
            for (int i = 0; i < reply.size(); i += 2) {
              actual.put(
                  RedisConnections.text(reply.get(i)), RedisConnections.text(reply.get(i + 1)));
            }
            return actual;
          },
          steps);
    } catch (RejectedExecutionException e) {
      return failedFuture(
          connections.unavailable(
              steps.isShutdown()
                  ? "the stubs have been closed"
                  : WAITING_STEPS + " calls are waiting for it already",
              e));
    }
  }

  @Override
  public Map<String, String> states() {
    return connected().call(redis -> redis.hgetAll(LuaScript.STATES));
  }

  @Override
  public void forgetStates(Collection<String> scenarios) {
    batches(List.copyOf(scenarios))
        .forEach(
            batch ->
                connected()
                    .call(redis -> redis.hdel(LuaScript.STATES, batch.toArray(String[]::new))));
  }

  @Override
  public void log(List<Call> calls, long lost, int mostCalls, long mostBytes) {
    for (List<Call> batch : batches(calls)) {
      List<Object> arguments = new ArrayList<>(List.of(mostCalls, mostBytes, 0));
      batch.forEach(call -> arguments.addAll(List.of(call.id(), call.json())));
      connections.run(LuaScript.LOG, arguments);
    }
    if (lost > 0) {
      connections.run(LuaScript.LOG, List.of(mostCalls, mostBytes, lost));
    }
  }

  @Override
  public Log readLog(long afterRevision) {
    List<?> reply = connected().run(LuaScript.READ_LOG, List.of(afterRevision));
    return new Log(
        ((List<?>) reply.get(2)).stream().map(RedisConnections::text).toList(),
        RedisConnections.number(reply.get(1)),
        RedisConnections.number(reply.get(0)));
  }

  @Override
  public void unlog(Collection<String> ids) {
    connected().run(LuaScript.UNLOG, List.copyOf(ids));
  }

  @Override
  public void clearLog() {
    connected().run(LuaScript.CLEAR_LOG, List.of());
  }

  private static List<Object> pairs(List<?> first, Map<String, ?> map) {
    List<Object> all = new ArrayList<>(first);
    map.forEach((key, value) -> all.addAll(List.of(key, value)));
    return all;
  }

  private static <T> List<List<T>> batches(List<T> all) {
    return IntStream.iterate(0, from -> from < all.size(), from -> from + BATCH)
        .mapToObj(from -> all.subList(from, Math.min(all.size(), from + BATCH)))
        .toList();
  }

  @Override
  public void close() {
    steps.shutdown();
    ChangeFollower running = follower;
    if (running != null) {
      running.close();
    }
    connections.close();
  }
}
