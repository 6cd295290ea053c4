package dev.understudy.redis;

import dev.understudy.stubs.internal.spi.SharedStore;
import java.util.function.Consumer;

/** The service provider through which the stubs module finds the Redis store. */
public final class RedisProvider implements SharedStore.Provider {
  /** For {@link java.util.ServiceLoader}. */
  public RedisProvider() {}

  @Override
  public SharedStore create(String url, Consumer<String> onProblem) {
    return new RedisStore(new RedisConnections(url), onProblem);
  }
}
