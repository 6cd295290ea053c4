package dev.understudy.stubs.internal.message;

import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.stubs.internal.journal.Journal;
import dev.understudy.transport.StreamMessage;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The latest messages of this process. It has the same bounds as the journal of calls, and counts
 * apart from it, so that one busy channel cannot push the calls out. Thread-safe.
 */
public final class MessageJournal {
  /** Roughly what the objects of an event take besides its data. */
  private static final int EVENT_COST = 300;

  /**
   * The events at one moment, oldest first.
   *
   * @param dropped how many have made room for others
   * @param revision rises with each event
   */
  public record Snapshot(
      List<MessageEvent> events, long dropped, long droppedMisses, long revision) {}

  private final Journal calls;
  private final Deque<MessageEvent> events = new ArrayDeque<>();
  private long bytes;
  private long dropped;
  private long droppedMisses;
  private long revision;

  MessageJournal(Journal calls) {
    this.calls = calls;
  }

  public boolean isOn() {
    return calls.isOn();
  }

  void add(
      ChannelInfo channel,
      boolean fromClient,
      StreamMessage message,
      @Nullable MessageStub stub,
      @Nullable String miss) {
    if (!isOn()) {
      return;
    }
    Journal.Bounds bounds = calls.bounds();
    byte[] data = message.data();
    int most = (int) Math.min(bounds.bodyBytes(), bounds.bytes() / 2);
    ThreadLocalRandom random = ThreadLocalRandom.current();
    MessageEvent event =
        new MessageEvent(
            new UUID(random.nextLong(), random.nextLong()),
            Instant.now(),
            channel,
            fromClient,
            data.length <= most ? message : message.withData(Arrays.copyOf(data, most)),
            data.length,
            stub == null ? null : stub.definition(),
            miss);
    synchronized (this) {
      events.add(event);
      bytes += costOf(event);
      while (events.size() > bounds.entries() || bytes > bounds.bytes()) {
        MessageEvent oldest = events.remove();
        bytes -= costOf(oldest);
        dropped++;
        droppedMisses += oldest.miss() == null ? 0 : 1;
      }
      changed();
    }
  }

  private static long costOf(MessageEvent event) {
    String miss = event.miss();
    return EVENT_COST
        + event.channel().cost()
        + event.message().data().length
        + (miss == null ? 0 : miss.length());
  }

  /** Notes that messages passed which could not be read. */
  synchronized void lostTrack() {
    dropped++;
  }

  /** Wakes those who wait, for an event or for a channel to open. */
  synchronized void changed() {
    revision++;
    notifyAll();
  }

  public synchronized Snapshot snapshot() {
    return new Snapshot(List.copyOf(events), dropped, droppedMisses, revision);
  }

  /**
   * Tests the journal after each change, until it passes or the time is up. Returns the snapshot
   * that was tested last.
   */
  public Snapshot await(Predicate<Snapshot> test, Duration timeout) {
    Threads.checkMayBlock("Waiting for a message");
    long start = System.nanoTime();
    while (true) {
      Snapshot seen = snapshot();
      long left = TimeUnit.NANOSECONDS.convert(timeout) - (System.nanoTime() - start);
      if (test.test(seen) || left <= 0) {
        return seen;
      }
      awaitChange(seen.revision(), left);
    }
  }

  private synchronized void awaitChange(long seen, long nanos) {
    long start = System.nanoTime();
    try {
      for (long left = nanos; revision == seen && left > 0; ) {
        TimeUnit.NANOSECONDS.timedWait(this, left);
        left = nanos - (System.nanoTime() - start);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted while waiting for a message");
    }
  }

  public synchronized void remove(Collection<MessageEvent> removed) {
    Set<UUID> ids = removed.stream().map(MessageEvent::id).collect(Collectors.toSet());
    events.removeIf(event -> ids.contains(event.id()));
    bytes = events.stream().mapToLong(MessageJournal::costOf).sum();
  }

  public synchronized void clear() {
    events.clear();
    bytes = 0;
    dropped = 0;
    droppedMisses = 0;
  }
}
