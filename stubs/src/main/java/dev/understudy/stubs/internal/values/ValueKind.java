package dev.understudy.stubs.internal.values;

import dev.understudy.stubs.internal.json.DefinitionNode;
import java.util.stream.Stream;

/** Why a recorded value may differ on replay, which decides what may take its place. */
enum ValueKind {
  TIME("time"),
  /** OAuth's state, a request or idempotency ID and the like. */
  NONCE("nonce"),
  RPC_ID("rpcId"),
  CACHE_BUSTER("cacheBuster"),
  SIGNATURE("signature"),
  /** A User-Agent that the answer varies by. */
  VERSION("version"),
  NAMED("named"),
  /** A time that was named for replay only, and so is never stored. */
  NAMED_TIME("named"),
  /** Probably made by the caller, which is a guess. */
  RANDOM("random"),
  /** Random, and recording has shown that the answer does not depend on it. */
  VARIES("varies"),
  /** Random, and recording has shown that the answer depends on it. */
  KEY("key");

  /** Its name in recordings. */
  final String stored;

  ValueKind(String stored) {
    this.stored = stored;
  }

  static ValueKind read(DefinitionNode node) {
    String name =
        node.oneOf(Stream.of(values()).map(kind -> kind.stored).distinct().toArray(String[]::new));
    return Stream.of(values()).filter(kind -> kind.stored.equals(name)).findFirst().orElseThrow();
  }

  /** Whether a new value stands for the old one in later calls too. */
  boolean lasts() {
    return this != RPC_ID && this != CACHE_BUSTER && this != SIGNATURE && this != VERSION;
  }

  /** Whether it takes a second call to tell if the value matters. */
  boolean isRandom() {
    return this == RANDOM || this == VARIES || this == KEY;
  }
}
