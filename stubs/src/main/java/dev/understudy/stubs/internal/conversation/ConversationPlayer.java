package dev.understudy.stubs.internal.conversation;

import dev.understudy.http.Body;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.transport.StreamMessage;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Replays to one WebSocket. Connections that open together come in no fixed order, so if an early
 * message is not in this one's transcript, it goes on with another of the same address that has all
 * its messages so far. Not thread-safe, and {@link #answer} may block.
 */
public final class ConversationPlayer implements AutoCloseable {
  private static final int MOST_EARLY_MESSAGES = 16;
  private static final int MOST_EARLY_BYTES = 64 * 1024;
  private static final int MOST_TRIED = 100;

  private final Transcript transcript;
  private final Limits limits;
  private final @Nullable Scheduler pace;
  private final Runnable wake;
  private TranscriptPlayer player;

  /** The client's messages that were answered; null once the conversation is past its start. */
  private @Nullable List<StreamMessage> early = new ArrayList<>();

  private int messages;
  private long bytes;

  /** Takes what a {@link TranscriptPlayer} does. */
  public ConversationPlayer(
      Transcript transcript, Limits limits, @Nullable Scheduler pace, Runnable wake) {
    this.transcript = transcript;
    this.limits = limits;
    this.pace = pace;
    this.wake = wake;
    this.player = new TranscriptPlayer(transcript, limits, pace, wake);
  }

  /** The player of the transcript in use, which {@link #answer} may change. */
  public TranscriptPlayer current() {
    return player;
  }

  /** Queues the answers to a message of the client. Returns false if it was not recorded. */
  public boolean answer(StreamMessage message) {
    bytes += message.data().length;
    if (++messages > MOST_EARLY_MESSAGES || bytes > MOST_EARLY_BYTES) {
      early = null;
    }
    List<StreamMessage> history = early;
    if (history == null) {
      return player.answer(message);
    }
    history.add(message);
    boolean answered = player.answer(message) || changeTranscript(history);
    if (!answered) {
      history.remove(history.size() - 1);
    }
    return answered;
  }

  private boolean changeTranscript(List<StreamMessage> history) {
    Iterator<Body> others = transcript.others().iterator();
    for (int tried = 0; tried < MOST_TRIED && others.hasNext(); tried++) {
      Body lines = others.next();
      if (lines.length() <= TranscriptPlayer.WINDOW_BYTES) {
        Transcript other =
            new Transcript(Body.wrap(lines.bytes()), transcript.url(), transcript.values());
        TranscriptPlayer candidate = new TranscriptPlayer(other, limits, pace, wake);
        if (candidate.takeOver(history)) {
          player.close();
          player = candidate;
          return true;
        }
        candidate.close();
      }
    }
    return false;
  }

  @Override
  public void close() {
    player.close();
  }
}
