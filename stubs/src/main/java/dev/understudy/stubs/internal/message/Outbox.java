package dev.understudy.stubs.internal.message;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.transport.StreamMessage;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The messages that wait for one client to read them. Thread-safe. */
final class Outbox {
  /** Senders are held back from this many bytes on. */
  private static final long FULL = 256 * 1024;

  /** What a message costs beyond its bytes, so that tiny ones are bounded too. */
  private static final int OVERHEAD = 128;

  private final Deque<StreamMessage> messages = new ArrayDeque<>();
  private long bytes;
  private boolean closed;
  private CompletableFuture<@Nullable Void> room = completedFuture(null);

  /** Queues a message, unless a close came before it. */
  synchronized boolean add(StreamMessage message) {
    if (closed) {
      return false;
    }
    closed = message.isClose();
    messages.add(message);
    bytes += OVERHEAD + message.data().length;
    if (bytes >= FULL && room.isDone()) {
      room = new CompletableFuture<>();
    }
    return true;
  }

  synchronized long bytes() {
    return bytes;
  }

  /** Completes when more may be sent, or nothing more can. */
  synchronized CompletableFuture<@Nullable Void> room() {
    return room;
  }

  @Nullable StreamMessage poll() {
    StreamMessage message;
    CompletableFuture<@Nullable Void> freed = null;
    synchronized (this) {
      message = messages.poll();
      bytes -= message == null ? 0 : OVERHEAD + message.data().length;
      if (bytes < FULL && !room.isDone()) {
        freed = room;
        room = completedFuture(null);
      }
    }
    if (freed != null) {
      freed.complete(null);
    }
    return message;
  }

  /** Drops the messages, and lets the senders go on. */
  void discard() {
    synchronized (this) {
      closed = true;
      messages.clear();
      bytes = 0;
    }
    poll();
  }
}
