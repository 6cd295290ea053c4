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
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the recorded turn that a client's message stands for. */
final class TurnFinder {
  /** A turn, and what its answers are to say in place of the recorded values. */
  record Found(Turn turn, NewValues values) {}

  private static final int MOST_FITS = 8;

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
        .or(() -> adapted(waiting.stream(), false).findFirst())
        .or(() -> exact(repeatable))
        .or(() -> adapted(repeatable.stream(), false).findFirst())
        .or(() -> guessed(Stream.concat(waiting.stream(), repeatable.stream())))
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

  /** Random values that drew different answers are keys, and must be the recorded ones. */
  private Optional<Found> guessed(Stream<Turn> turns) {
    MessageValues values = transcript.values();
    List<Found> fits =
        values.guesses() ? adapted(turns, true).limit(MOST_FITS).toList() : List.of();
    boolean areKeys =
        fits.size() > 1
            && fits.stream()
                    .map(fit -> fit.turn().answerToRandomValues(values))
                    .filter(Objects::nonNull)
                    .distinct()
                    .count()
                > 1;
    return areKeys ? Optional.empty() : fits.stream().findFirst();
  }

  private Stream<Found> adapted(Stream<Turn> turns, boolean guess) {
    MessageFields sent = fields;
    return sent == null
        ? Stream.empty()
        : turns.flatMap(turn -> adapted(turn, sent, guess).stream());
  }

  private Optional<Found> adapted(Turn turn, MessageFields sent, boolean guess) {
    Translation translation = translate(turn, sent, guess);
    byte[] restored = translation.apply().bytes();
    return !Arrays.equals(restored, message.data())
            && accepts(turn, MatchInput.of(restored, null, limits))
        ? Optional.of(new Found(turn, translation.newValues()))
        : Optional.empty();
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
