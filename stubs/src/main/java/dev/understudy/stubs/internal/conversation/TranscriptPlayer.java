package dev.understudy.stubs.internal.conversation;

import dev.understudy.http.Limits;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.stubs.internal.values.NewValues;
import dev.understudy.transport.StreamMessage;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Plays the service's part of a recorded conversation to one client. It holds only a window of the
 * transcript, within which the client's messages may come in any order. Not thread-safe.
 */
public final class TranscriptPlayer implements AutoCloseable {
  static final long WINDOW_BYTES = 1 << 20;
  private static final int MOST_PLAYING = 1000;
  private static final int MOST_COMPARED = 100;

  // A turn can be repeated if it is among the latest, and its answers were few, small and prompt.
  // A late one is more likely the service's own heartbeat, and repeating that would never end.
  private static final int MOST_REPEATABLE = 32;
  private static final long REPEATABLE_BYTES = 16 * 1024;
  private static final long REPEATABLE_MILLIS = 1000;

  private final TranscriptReader reader;
  private final Transcript transcript;
  private final Limits limits;
  private final @Nullable Scheduler pace;
  private final Runnable wake;

  /** The turns that the client has not yet asked for, in their recorded order. */
  private final Deque<Turn> waiting = new ArrayDeque<>();

  private final Map<String, Turn> waitingCalls = new HashMap<>();
  private final Deque<Turn> playing = new ArrayDeque<>();

  /** The latest first. */
  private final Deque<Turn> repeatable = new ArrayDeque<>();

  /** The turn that the next answer in the file belongs to. */
  private Turn last = new Turn(null, 0);

  private long heldBytes;
  private boolean skipsPauses;
  private @Nullable Runnable cancelTimer;
  private long timerDue;

  /**
   * Starts reading.
   *
   * @param pace keeps the recorded pauses; without it there are none
   * @param wake is run, on any thread, whenever {@link #next} may give more
   */
  public TranscriptPlayer(
      Transcript transcript, Limits limits, @Nullable Scheduler pace, Runnable wake) {
    this.reader = new TranscriptReader(transcript.lines(), limits, wake);
    this.transcript = transcript;
    this.limits = limits;
    this.pace = pace;
    this.wake = wake;
    last.sent = null;
    last.newValues = transcript.values().ofHandshake();
    start(last);
  }

  /**
   * The next message to send, or null if none is due.
   *
   * @throws IllegalArgumentException if the transcript is malformed
   */
  public @Nullable StreamMessage next() {
    for (readAhead(); !playing.isEmpty(); readAhead()) {
      Turn turn = playing.getFirst();
      TranscriptLine answer = turn.answers.peek();
      Turn owner = answer == null ? null : waitingOwner(answer, turn);
      if (owner != null) {
        owner.answers.add(turn.answers.remove());
      } else if (answer != null) {
        return isDue(turn, answer)
            ? transcript.values().inAnswer(take(turn).message(), turn.newValues)
            : null;
      } else if (turn.equals(last) && !reader.isExhausted()) {
        if (!readLine()) {
          return null;
        }
      } else {
        retire(playing.removeFirst());
      }
    }
    return null;
  }

  /** The earlier message whose ID an answer has, if the client has yet to send that. */
  private @Nullable Turn waitingOwner(TranscriptLine answer, Turn current) {
    CallId id = waitingCalls.isEmpty() ? null : CallId.of(answer.message());
    Turn owner = id == null || !id.isUnique() ? null : waitingCalls.get(id.value());
    return owner != null && owner.number < current.number ? owner : null;
  }

  /** Whether it has read far enough to judge a message. Ask after a null from {@link #next}. */
  public boolean isReady() {
    return (reader.isExhausted() || isWindowFull()) && playing.size() < MOST_PLAYING;
  }

  private boolean isWindowFull() {
    return heldBytes >= WINDOW_BYTES;
  }

  private void readAhead() {
    while (!isWindowFull() && readLine()) {
      // Each round reads one line.
    }
  }

  private boolean readLine() {
    TranscriptLine line = reader.next();
    if (line == null) {
      return false;
    }
    heldBytes += Turn.costOf(line);
    if (line.fromClient()) {
      last.overtaken = last.callId != null && last.answers.isEmpty() && !last.subscribes();
      last = new Turn(line, last.number + 1);
      waiting.add(last);
      if (last.callId != null) {
        waitingCalls.put(last.callId, last);
      }
    } else {
      drawnBy(line).answers.add(line);
    }
    return true;
  }

  /** An answer follows the latest message, unless its ID shows that an earlier call drew it. */
  private Turn drawnBy(TranscriptLine answer) {
    CallId id = waitingCalls.isEmpty() ? null : CallId.of(answer.message());
    if (id == null) {
      return last;
    }
    Turn call = id.isResult() ? waitingCalls.remove(id.value()) : waitingCalls.get(id.value());
    return call != null && (id.isResult() || (id.isUnique() && call.overtaken)) ? call : last;
  }

  private boolean isDue(Turn turn, TranscriptLine answer) {
    if (pace == null || skipsPauses) {
      return true;
    }
    long due = turn.startedNanos + TimeUnit.MILLISECONDS.toNanos(answer.at() - turn.at());
    long left = due - pace.nanoTime();
    if (left > 0 && (cancelTimer == null || timerDue != due)) {
      timerDue = due;
      cancelTimer = pace.schedule(Duration.ofNanos(left), wake);
    }
    return left <= 0;
  }

  private TranscriptLine take(Turn turn) {
    TranscriptLine answer = turn.answers.remove();
    heldBytes -= Turn.costOf(answer);
    List<TranscriptLine> sent = turn.sent;
    // What follows a heartbeat's answer only happened to come then.
    if (sent != null && (sent.isEmpty() || !turn.isHeartbeat())) {
      sent.add(answer);
      if (answer.at() - turn.at() > REPEATABLE_MILLIS
          || sent.stream().mapToLong(Turn::costOf).sum() > REPEATABLE_BYTES) {
        turn.sent = null;
      }
    }
    return answer;
  }

  private void retire(Turn turn) {
    heldBytes -= turn.cost();
    turn.newValues = NewValues.none();
    if (turn.sent != null && turn.cost() <= REPEATABLE_BYTES) {
      repeatable.addFirst(turn);
      if (repeatable.size() > MOST_REPEATABLE) {
        repeatable.removeLast();
      }
    }
  }

  /** Queues the answers to a message of the client. Returns false if it was not recorded. */
  public boolean answer(StreamMessage message) {
    NewValues values = startTurn(message);
    if (values != null) {
      transcript.values().remember(values);
    }
    return values != null;
  }

  /**
   * Queues the answers to the last of these messages, as if the others had had theirs. Returns
   * false if one was not recorded. The transcript must be in memory.
   */
  boolean takeOver(List<StreamMessage> messages) {
    List<NewValues> brought = new ArrayList<>();
    skipsPauses = true;
    try {
      for (StreamMessage message : messages) {
        while (next() != null) {
          // The client has had these answers from another transcript.
        }
        NewValues values = startTurn(message);
        if (values == null) {
          return false;
        }
        brought.add(values);
      }
    } catch (IllegalArgumentException malformed) {
      return false; // The connection whose own transcript it is reports that.
    }
    skipsPauses = false;
    brought.forEach(transcript.values()::remember);
    return true;
  }

  /** Gives the message's new values, or null if it was not recorded. */
  private @Nullable NewValues startTurn(StreamMessage message) {
    TurnFinder finder = new TurnFinder(message, transcript, limits);
    TurnFinder.Found found = finder.find(waiting, repeatable);
    if (found == null) {
      return null;
    }
    Turn turn = found.turn();
    if (waiting.contains(turn)) {
      dropSkippedBefore(turn);
      stopWaiting(turn);
    } else {
      turn = turn.again();
      heldBytes += turn.cost();
    }
    turn.newValues = found.values();
    start(turn);
    return found.values();
  }

  /** Whether it has read as far as the client's next message, or to the end. */
  boolean knowsNextTurn() {
    return (!waiting.isEmpty() || reader.isExhausted()) && playing.size() < MOST_PLAYING;
  }

  /** The client's next recorded message, if there is one. */
  @Nullable StreamMessage nextExpected() {
    return waiting.isEmpty() ? null : waiting.getFirst().expected();
  }

  boolean hasAnswersLeft() {
    return !playing.isEmpty();
  }

  /** Like {@link #answer}, but it takes only the next recorded message, byte for byte. */
  boolean answerInOrder(StreamMessage message) {
    StreamMessage expected = nextExpected();
    if (expected == null
        || expected.isClose() != message.isClose()
        || !Arrays.equals(expected.data(), message.data())) {
      return false;
    }
    Turn turn = waiting.getFirst();
    stopWaiting(turn);
    turn.sent = null;
    start(turn);
    return true;
  }

  /** Turns that the client has left out must not fill the window. */
  private void dropSkippedBefore(Turn chosen) {
    long skipped =
        waiting.stream().takeWhile(turn -> !turn.equals(chosen)).mapToLong(Turn::cost).sum();
    while (skipped > WINDOW_BYTES / 2) {
      Turn oldest = waiting.getFirst();
      stopWaiting(oldest);
      skipped -= oldest.cost();
      heldBytes -= oldest.cost();
    }
  }

  private void stopWaiting(Turn turn) {
    waiting.remove(turn);
    if (turn.callId != null) {
      waitingCalls.remove(turn.callId, turn);
    }
  }

  private void start(Turn turn) {
    turn.startedNanos = pace == null ? 0 : pace.nanoTime();
    playing.add(turn);
  }

  /** The recorded messages of the client that could come now. */
  public List<StreamMessage> expected() {
    return Stream.concat(waiting.stream().limit(MOST_COMPARED), repeatable.stream())
        .map(Turn::expected)
        .filter(message -> !message.isClose())
        .toList();
  }

  @Override
  public void close() {
    reader.close();
    if (cancelTimer != null) {
      cancelTimer.run();
    }
  }
}
