package dev.understudy.stubs.internal.conversation;

import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.store.ValueReplay;
import dev.understudy.stubs.internal.values.MessageFields;
import dev.understudy.stubs.internal.values.NewValues;
import dev.understudy.stubs.internal.values.RecordedValues;
import dev.understudy.stubs.internal.values.Translation;
import dev.understudy.stubs.internal.values.VaryingNames;
import dev.understudy.transport.StreamMessage;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Adapts one replayed conversation to new IDs, nonces and times. Not thread-safe. */
public final class MessageValues {
  /** The most names of new values that are collected for a conversation's outcome. */
  private static final int MOST_LABELS = 20;

  private final ValueReplay replay;
  private final VaryingNames named;
  private final NewValues ofHandshake;
  private final Consumer<Set<String>> onNewValues;
  private final Set<String> labels = new LinkedHashSet<>();

  /**
   * Starts with the values of the request that opens the conversation.
   *
   * @param onNewValues is told the names of all the new values so far, when there are more
   */
  public MessageValues(
      ValueReplay replay,
      VaryingNames named,
      RequestView opening,
      Consumer<Set<String>> onNewValues) {
    this.replay = replay;
    this.named = named;
    this.onNewValues = onNewValues;
    this.ofHandshake =
        opening
            .request()
            .attribute(NewValues.KEY)
            .orElseGet(() -> NewValues.ofEarlierCalls(replay.table(), MessageFields.of(opening)));
    labels.addAll(ofHandshake.labels());
  }

  /** Whether a message is looked into for values. */
  public static boolean appliesTo(StreamMessage message) {
    return message.kind() == StreamMessage.Kind.TEXT
        && message.data().length <= MessageFields.BIGGEST_BODY;
  }

  NewValues ofHandshake() {
    return ofHandshake;
  }

  boolean guesses() {
    return replay.guesses() && !replay.isExact();
  }

  /** The fields of a client's message, or null if it is to be taken as it is. */
  @Nullable MessageFields fieldsOf(StreamMessage message) {
    return replay.isExact() || !appliesTo(message) ? null : MessageFields.ofText(message.asText());
  }

  /** The values that may change in a recorded message. */
  RecordedValues changingIn(TranscriptLine recorded) {
    return named.isEmpty() || !appliesTo(recorded.message())
        ? recorded.values()
        : recorded.values().withNamed(named, MessageFields.ofText(recorded.message().asText()));
  }

  Translation translate(RecordedValues changing, MessageFields message, boolean guess) {
    return changing.translate(message, replay.now(), guess, replay.table());
  }

  /** Keeps a message's new values for later messages and calls. */
  void remember(NewValues values) {
    // Later messages of this conversation must not wait for other replicas to hear of them.
    values.entries().forEach(replay.table()::put);
    replay.remember(values);
    note(values);
  }

  /** A recorded answer with the new values. */
  StreamMessage inAnswer(StreamMessage answer, NewValues values) {
    if (replay.isExact() || values.isEmpty() || !(appliesTo(answer) || answer.isClose())) {
      return answer;
    }
    String text = values.inText(answer.asText());
    note(values);
    return answer.isClose() ? StreamMessage.close(answer.code(), text) : StreamMessage.text(text);
  }

  private void note(NewValues values) {
    if (labels.size() < MOST_LABELS && labels.addAll(values.labels())) {
      onNewValues.accept(labels);
    }
  }
}
