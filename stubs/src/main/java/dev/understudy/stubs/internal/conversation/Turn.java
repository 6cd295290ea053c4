package dev.understudy.stubs.internal.conversation;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Limits;
import dev.understudy.http.Url;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.match.MatchInput;
import dev.understudy.stubs.internal.match.PayloadMatchers;
import dev.understudy.stubs.internal.match.ValueMatcher;
import dev.understudy.stubs.internal.replay.BodyPatterns;
import dev.understudy.stubs.internal.values.MessageFields;
import dev.understudy.stubs.internal.values.NewValues;
import dev.understudy.stubs.internal.values.RecordedValues;
import dev.understudy.transport.StreamMessage;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A recorded message of the client, and the answers that it drew. Not thread-safe. */
final class Turn {
  /** Roughly what the objects of a line take besides its data. */
  private static final int LINE_COST = 200;

  private static final int LONGEST_HEARTBEAT = 200;
  private static final Pattern SUBSCRIPTION = Pattern.compile("(?i)subscri|watch|listen|join");
  private static final Pattern HEARTBEAT =
      Pattern.compile("(?i)\\b(?:ping|heartbeat|keep-?alive)\\b");

  /** The client's message; null for what the service said first. */
  final @Nullable TranscriptLine prompt;

  /** Its place in the transcript. */
  final long number;

  /** The answers that have been read and not yet sent. */
  final Deque<TranscriptLine> answers = new ArrayDeque<>(2);

  /** The ID by which an answer names the prompt. */
  final @Nullable String callId;

  /** Whether the client sent its next message before this call had any answer. */
  boolean overtaken;

  /** The answers that have been sent, or null once the turn is unfit for repeating. */
  @Nullable List<TranscriptLine> sent = new ArrayList<>(2);

  long startedNanos;

  /** What takes the recorded values' places in its answers. */
  NewValues newValues = NewValues.none();

  private @Nullable ValueMatcher matcher;
  private @Nullable RecordedValues changing;

  Turn(@Nullable TranscriptLine prompt, long number) {
    this.prompt = prompt;
    this.number = number;
    CallId id = prompt == null ? null : CallId.of(prompt.message());
    this.callId = id == null || id.isResult() ? null : id.value();
  }

  /** Whether the prompt asks for pushes, which later messages may set off. */
  boolean subscribes() {
    Object json = TranscriptLine.treeOf(expected());
    if (json instanceof Map<?, ?> message
        && message.get("payload") instanceof Map<?, ?> payload
        && payload.get("query") instanceof String graphQl) {
      return graphQl.stripLeading().startsWith("subscription");
    }
    return SUBSCRIPTION.matcher(expected().asText()).find();
  }

  static long costOf(@Nullable TranscriptLine line) {
    return line == null ? 0 : LINE_COST + line.message().data().length;
  }

  /** The memory that it holds. */
  long cost() {
    return costOf(prompt) + answers.stream().mapToLong(Turn::costOf).sum();
  }

  /** When it began in the recording. */
  long at() {
    return prompt == null ? 0 : prompt.at();
  }

  StreamMessage expected() {
    return requireNonNull(prompt).message();
  }

  boolean isHeartbeat() {
    StreamMessage message = expected();
    return message.data().length <= LONGEST_HEARTBEAT && HEARTBEAT.matcher(message.asText()).find();
  }

  /**
   * Its first answer without the values that it repeats, by which to tell whether a random value
   * chooses the answer. Null if there is none, or if the only such value is the call's own ID.
   */
  @Nullable String answerToRandomValues(MessageValues adapting) {
    TranscriptLine first = sent == null || sent.isEmpty() ? answers.peek() : sent.get(0);
    return first == null
            || !MessageValues.appliesTo(first.message())
            || !changing(adapting).hasRandomBesides(placeOfId())
        ? null
        : changing(adapting)
            .placeholders(MessageFields.ofText(expected().asText()))
            .inText(first.message().asText());
  }

  private String placeOfId() {
    CallId id = CallId.of(expected());
    return id == null ? "" : "$." + id.member();
  }

  /** A new turn with the answers that this one has sent. */
  Turn again() {
    Turn copy = new Turn(prompt, number);
    copy.answers.addAll(requireNonNull(sent));
    copy.sent = null;
    return copy;
  }

  /** The values that may be different in the client's message. */
  RecordedValues changing(MessageValues adapting) {
    if (changing == null) {
      changing = adapting.changingIn(requireNonNull(prompt));
    }
    return changing;
  }

  /** Compares as a recorded request body is compared: JSON by value, and a secret with anything. */
  boolean accepts(MatchInput message, Url url, Limits limits) {
    StreamMessage expected = expected();
    if (Arrays.equals(message.bytes(), expected.data())) {
      return true;
    }
    if (matcher == null) {
      byte[] open = MessageMasking.withWildcards(expected).data();
      matcher =
          PayloadMatchers.compile(
              DefinitionNode.of(BodyPatterns.of(open, MessageMasking.typeOf(expected), url)),
              limits);
    }
    return matcher.matches(message);
  }
}
