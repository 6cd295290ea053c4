package dev.understudy.stubs.internal.message;

import dev.understudy.transport.StreamMessage;
import java.time.Instant;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A message in the journal.
 *
 * @param message as much of it as is kept
 * @param size its whole size in bytes
 * @param stub the definition of the message stub that it matched
 * @param miss the report, if nothing was there to answer it
 */
public record MessageEvent(
    UUID id,
    Instant time,
    ChannelInfo channel,
    boolean fromClient,
    StreamMessage message,
    int size,
    @Nullable Map<String, Object> stub,
    @Nullable String miss) {
  public boolean isWhole() {
    return message.data().length == size;
  }
}
