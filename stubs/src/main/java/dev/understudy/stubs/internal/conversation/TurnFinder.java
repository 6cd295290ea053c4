package dev.understudy.stubs.internal.conversation;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.match.MatchDeadline;
import dev.understudy.stubs.internal.match.MatchInput;
import dev.understudy.stubs.internal.values.MessageFields;
import dev.understudy.stubs.internal.values.NewValues;
import dev.understudy.stubs.internal.values.Translation;
import dev.understudy.transport.StreamMessage;
import java.util.Arrays;
import java.util.Collection;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds the recorded turn that a client's message stands for. */
final class TurnFinder {
  /** A turn, and what its answers are to say in place of the recorded values. */
  record Found(Turn turn, NewValues values) {}

  private final StreamMessage message;
  private final Transcript transcript;
  private final Limits limits;
  private final MatchInput asSent;
  private final @Nullable MessageFields fields;

  TurnFinder(StreamMessage message, Transcript transcript, Limits limits) {
    this.message = message;
    this.transcript = transcript;
    this.limits = limits;
    this.asSent = MatchInput.of(message.data(), null, limits);
    this.fields = transcript.values().fieldsOf(message);
  }

  /**
   * A turn that has not been played wins over a repeat, and an exact match over one with new
   * values. A guess at which values change comes last.
   */
  @Nullable Found find(Collection<Turn> waiting, Collection<Turn> repeatable) {
    return exact(waiting)
        .or(() -> adapted(waiting, false))
        .or(() -> exact(repeatable))
        .or(() -> adapted(repeatable, false))
        .or(() -> adapted(waiting, true))
        .or(() -> adapted(repeatable, true))
        .orElse(null);
  }

  private Optional<Found> exact(Collection<Turn> turns) {
    return turns.stream()
        .filter(turn -> accepts(turn, asSent))
        .findFirst()
        .map(
            turn ->
                new Found(
                    turn,
                    fields == null
                        ? NewValues.none()
                        : translate(turn, fields, false).newValues()));
  }

  private Optional<Found> adapted(Collection<Turn> turns, boolean guess) {
    if (fields != null && (!guess || transcript.values().guesses())) {
      for (Turn turn : turns) {
        Translation translation = translate(turn, fields, guess);
        byte[] restored = translation.apply().bytes();
        if (!Arrays.equals(restored, message.data())
            && accepts(turn, MatchInput.of(restored, null, limits))) {
          return Optional.of(new Found(turn, translation.newValues()));
        }
      }
    }
    return Optional.empty();
  }

  private Translation translate(Turn turn, MessageFields sent, boolean guess) {
    return transcript.values().translate(turn.changing(transcript.values()), sent, guess);
  }

  private boolean accepts(Turn turn, MatchInput input) {
    MatchDeadline.check();
    return turn.expected().kind() == message.kind()
        && turn.accepts(input, transcript.url(), limits);
  }
}
