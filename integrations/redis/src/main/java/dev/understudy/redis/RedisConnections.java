package dev.understudy.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.stubs.internal.spi.StoreUnavailableException;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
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

  private final String address;
  private final RedisClient client;

  RedisConnections(String url) {
    URI uri = parse(url);
    int port = uri.getPort() < 0 ? DEFAULT_PORT : uri.getPort();
    address = uri.getHost() + ":" + port;
    DefaultJedisClientConfig.Builder config =
        DefaultJedisClientConfig.builder()
            .resp2()
            .timeoutMillis(TIMEOUT_MILLIS)
            .blockingSocketTimeoutMillis(TIMEOUT_MILLIS)
            .database(
                uri.getPath().length() > 1 ? Integer.parseInt(uri.getPath().substring(1)) : 0);
    String login = uri.getUserInfo();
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
    client =
        RedisClient.builder()
            .hostAndPort(uri.getHost(), port)
            .clientConfig(config.build())
            .poolConfig(pool)
            .build();
  }

  private static URI parse(String url) {
    try {
      URI uri = new URI(url);
      if (uri.getHost() != null
          && String.valueOf(uri.getScheme()).matches("rediss?")
          && uri.getPath().matches("(/\\d{0,5})?")
          && uri.getQuery() == null) {
        return uri;
      }
    } catch (URISyntaxException quotesThePassword) {
      // Refused below.
    }
    throw new IllegalArgumentException(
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
    }
    // Jedis keeps the cause of a failed connect, such as a refusal, as a suppressed exception.
    Throwable[] attempts = failure.getSuppressed();
    return (attempts.length > 0 ? Futures.describe(attempts[0]) : said).replaceFirst("\\.$", "");
  }

  /**
   * Runs a script whose arguments are text, numbers or bytes, and gives the list that it returns.
   */
  List<?> run(LuaScript script, List<?> arguments) {
    List<byte[]> keys = LuaScript.KEYS.stream().map(RedisConnections::bytes).toList();
    return (List<?>)
        call(
            redis ->
                redis.eval(
                    script.source(),
                    keys,
                    arguments.stream().map(RedisConnections::bytes).toList()));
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
