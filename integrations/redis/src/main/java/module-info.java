/** Lets stub servers share their stubs, scenarios and journal through Redis. */
@SuppressWarnings("requires-automatic") // Jedis has no module descriptor.
module dev.understudy.redis {
  requires dev.understudy.stubs;
  requires org.apache.commons.pool2;
  requires redis.clients.jedis;

  provides dev.understudy.stubs.internal.spi.SharedStore.Provider with
      dev.understudy.redis.RedisProvider;
}
