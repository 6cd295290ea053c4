package dev.understudy.redis;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.stubs.internal.spi.StoreUnavailableException;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.ConnectionPoolConfig;
import redis.clients.jedis.DefaultJedisClientConfig;
import redis.clients.jedis.RedisClient;
import redis.clients.jedis.SslOptions;
import redis.clients.jedis.exceptions.JedisException;

/** The connections to Redis. Its failures name the address, and never the credentials. */
final class RedisConnections implements AutoCloseable {
  private static final int DEFAULT_PORT = 6379;
  private static final int CONNECTIONS = 16;
  private static final int TIMEOUT_MILLIS = 5000;

  /** Under a second, which is the shortest time after which Redis can close idle connections. */
  private static final Duration PING_INTERVAL = Duration.ofMillis(500);

  /** {@link URI} finds no host in an authority with an underscore, which Compose allows. */
  private static final Pattern AUTHORITY =
      Pattern.compile("(?:(.*)@)?([\\w.-]+|\\[[^\\]]+])(?::(\\d{1,5})?)?");

  private final AtomicReference<StorePosition> latest = new AtomicReference<>(StorePosition.NONE);
  private final String address;
  private final RedisClient client;

  RedisConnections(String url) {
    URI uri = parse(url);
    Matcher authority = AUTHORITY.matcher(uri.getAuthority());
    if (!authority.matches()) {
      throw malformedUrl();
    }
    String host = authority.group(2);
    int port = authority.group(3) == null ? DEFAULT_PORT : Integer.parseInt(authority.group(3));
    address = host + ":" + port;
    DefaultJedisClientConfig.Builder config =
        DefaultJedisClientConfig.builder()
            .resp2()
            .timeoutMillis(TIMEOUT_MILLIS)
            .blockingSocketTimeoutMillis(TIMEOUT_MILLIS)
            .database(
                uri.getPath().length() > 1 ? Integer.parseInt(uri.getPath().substring(1)) : 0);
    String login = authority.group(1);
    if (login != null) {
      int colon = login.indexOf(':');
      config
          .user(colon > 0 ? login.substring(0, colon) : null)
          .password(login.substring(colon + 1));
    }
    if (uri.getScheme().equals("rediss")) {
      config.sslOptions(SslOptions.builder().build());
    }
    ConnectionPoolConfig pool = new ConnectionPoolConfig();
    pool.setMaxTotal(CONNECTIONS);
    pool.setMaxIdle(CONNECTIONS);
    pool.setMaxWait(Duration.ofMillis(TIMEOUT_MILLIS));
    pool.setJmxEnabled(false);
    pool.setTestWhileIdle(true);
    pool.setTimeBetweenEvictionRuns(PING_INTERVAL);
    client =
        RedisClient.builder()
            .hostAndPort(host, port)
            .clientConfig(config.build())
            .poolConfig(pool)
            .build();
  }

  private static URI parse(String url) {
    try {
      URI uri = new URI(url);
      if (uri.getAuthority() != null
          && String.valueOf(uri.getScheme()).matches("rediss?")
          && uri.getPath().matches("(/\\d{0,5})?")
          && uri.getQuery() == null) {
        return uri;
      }
    } catch (URISyntaxException quotesThePassword) {
      // Refused below.
    }
    throw malformedUrl();
  }

  private static IllegalArgumentException malformedUrl() {
    return new IllegalArgumentException(
        "A Redis URL looks like redis://[user:password@]host[:port][/database], or rediss:// for TLS; percent-encode odd characters in the password");
  }

  <T> T call(Function<RedisClient, T> command) {
    try {
      return command.apply(client);
    } catch (JedisException e) {
      throw unavailable(reason(e), e);
    }
  }

  private static String reason(JedisException failure) {
    String said = Futures.describe(failure);
    if (said.startsWith("NOAUTH")) {
      return "it wants a password; give one as in redis://:PASSWORD@host";
    } else if (said.contains("OOM command not allowed")) {
      return "it is full; clear the journal with DELETE /__admin/requests, or raise its maxmemory";
    }
    return Futures.describe(origin(failure)).replaceFirst("\\.$", "");
  }

  /** Jedis keeps the cause of a failed connect, such as a refusal, below its pool's failures. */
  private static Throwable origin(Throwable failure) {
    Throwable[] attempts = failure.getSuppressed();
    if (attempts.length > 0) {
      return origin(attempts[0]);
    }
    return failure.getCause() instanceof JedisException inner ? origin(inner) : failure;
  }

  /**
   * Runs a script whose arguments are text, numbers or bytes, and gives the list that it returns.
   * It fails if Redis has lost something that this process has seen in it.
   */
  List<?> run(LuaScript script, List<?> arguments) {
    List<?> reply = eval(script, arguments, latest());
    if (reply.size() == 1) {
      throw unavailable("it has lost data, which the replicas are putting back; try again", null);
    }
    StorePosition reached = StorePosition.of(reply.get(0));
    latest.updateAndGet(known -> known.isBehind(reached) ? reached : known);
    return (List<?>) reply.get(1);
  }

  /** Runs a script whatever Redis has lost. */
  List<?> runUnchecked(LuaScript script, List<?> arguments) {
    return (List<?>) eval(script, arguments, StorePosition.NONE).get(1);
  }

  private List<?> eval(LuaScript script, List<?> arguments, StorePosition known) {
    List<byte[]> keys = LuaScript.KEYS.stream().map(RedisConnections::bytes).toList();
    List<byte[]> values =
        Stream.concat(
                arguments.stream(), Stream.of(known.epoch(), known.version(), known.revision()))
            .map(RedisConnections::bytes)
            .toList();
    return (List<?>) call(redis -> redis.eval(script.source(), keys, values));
  }

  /** The furthest position that Redis has shown in the epoch that this process follows. */
  StorePosition latest() {
    return requireNonNull(latest.get());
  }

  void follow(StorePosition position) {
    latest.updateAndGet(known -> position.isBehind(known) ? known : position);
  }

  static byte[] bytes(Object value) {
    return value instanceof byte[] bytes ? bytes : value.toString().getBytes(UTF_8);
  }

  static String text(Object reply) {
    return reply instanceof byte[] bytes ? new String(bytes, UTF_8) : reply.toString();
  }

  static long number(Object reply) {
    return Long.parseLong(text(reply));
  }

  String address() {
    return address;
  }

  StoreUnavailableException unavailable(String why, @Nullable Throwable cause) {
    return new StoreUnavailableException("Redis at " + address + " is unavailable: " + why, cause);
  }

  /** After an outage every idle connection is dead, and each would fail one call. */
  void dropIdleConnections() {
    client.getPool().clear();
  }

  @Override
  public void close() {
    client.close();
  }
}
