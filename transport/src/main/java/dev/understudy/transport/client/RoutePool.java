package dev.understudy.transport.client;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.Set;

/** The connections and waiting calls of one route. The pool's lock guards it. */
final class RoutePool {
  /** Those with room for a call, the most recently used last. */
  final Deque<PooledConnection> available = new ArrayDeque<>();

  final Set<ClientCall> waiting = new LinkedHashSet<>();
  int open;
  int connecting;

  /** The connect timeout of the latest connection to be started. */
  long connectMillis;

  /** How many calls the server last allowed on one connection; 0 until it has said. */
  int callsPerConnection;

  boolean isUnused() {
    return open == 0 && connecting == 0 && waiting.isEmpty();
  }

  /** Lists a connection as available if, and only if, it can take a call. */
  void relist(PooledConnection connection) {
    available.remove(connection);
    if (connection.hasRoom()) {
      available.add(connection);
    }
  }

  /** Whether the call would outlast its own connect timeout by waiting for another's attempt. */
  boolean isTooSlowFor(ClientCall call) {
    return connecting > 0 && open == 0 && call.connectMillis() < connectMillis;
  }

  /** Whether HTTP/2 connections that are on their way are likely to have room for this call. */
  boolean expectsRoomFor(ClientCall call) {
    if (isTooSlowFor(call)) {
      return false;
    }
    return callsPerConnection == 0
        ? connecting + open > 0
        : Math.max(1, waiting.size()) <= (long) connecting * (callsPerConnection - 1);
  }
}
