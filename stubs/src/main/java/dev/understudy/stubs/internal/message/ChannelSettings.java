package dev.understudy.stubs.internal.message;

import dev.understudy.http.Limits;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.transport.websocket.WebSocketReader;
import java.time.Duration;

/**
 * How the channels of one set of stubs behave.
 *
 * @param idleTimeout closes a channel with no traffic for so long; zero for never
 * @param timed whether recorded conversations keep their pauses
 */
public record ChannelSettings(
    WebSocketReader.Bounds bounds, Duration idleTimeout, boolean timed, Scheduler scheduler) {
  Limits limits() {
    return bounds.limits();
  }
}
