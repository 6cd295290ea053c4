package dev.understudy.redis;

import java.util.List;

/**
 * How far the data in Redis has come. Within an epoch the version and the revision only grow, so
 * one that is lower than before shows a restart from an older snapshot.
 *
 * @param epoch names the data since it was last put back; empty if there is none
 * @param version counts the writes of values
 * @param revision counts the changes to calls and scenarios
 * @param calls how many the log holds or has dropped
 */
record StorePosition(String epoch, long version, long revision, long calls) {
  static final StorePosition NONE = new StorePosition("", 0, 0, 0);

  static StorePosition of(Object reply) {
    List<?> fields = (List<?>) reply;
    return new StorePosition(
        RedisConnections.text(fields.get(0)),
        RedisConnections.number(fields.get(1)),
        RedisConnections.number(fields.get(2)),
        RedisConnections.number(fields.get(3)));
  }

  boolean isBehind(StorePosition other) {
    return epoch.equals(other.epoch) && (version < other.version || revision < other.revision);
  }
}
