package dev.understudy.redis;

import dev.understudy.stubs.internal.spi.SharedStore;
import java.util.function.Consumer;

/** What the stubs module finds this one by. */
public final class RedisProvider implements SharedStore.Provider {
  /** For {@link java.util.ServiceLoader}. */
  public RedisProvider() {}

  @Override
  public SharedStore create(String url, Consumer<String> onProblem) {
    return new RedisStore(new RedisConnections(url), onProblem);
  }
}
