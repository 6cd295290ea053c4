package dev.understudy.stubs.internal.conversation;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.Limits;
import dev.understudy.http.Url;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.MatchInput;
import dev.understudy.stubs.internal.match.PayloadMatchers;
import dev.understudy.stubs.internal.match.ValueMatcher;
import dev.understudy.stubs.internal.replay.BodyPatterns;
import dev.understudy.stubs.internal.values.NewValues;
import dev.understudy.stubs.internal.values.RecordedValues;
import dev.understudy.transport.StreamMessage;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A recorded message of the client, and the answers that it drew. Not thread-safe. */
final class Turn {
  /** Roughly what the objects of a line take besides its data. */
  private static final int LINE_COST = 200;

  /** The client's message; null for what the service said first. */
  final @Nullable TranscriptLine prompt;

  /** The answers that have been read and not yet sent. */
  final Deque<TranscriptLine> answers = new ArrayDeque<>(2);

  /** The id by which a JSON-RPC answer names the prompt. */
  final @Nullable String callId;

  /** The answers that have been sent, or null once the turn is unfit for repeating. */
  @Nullable List<TranscriptLine> sent = new ArrayList<>(2);

  long startedNanos;

  /** What takes the recorded values' places in its answers. */
  NewValues newValues = NewValues.none();

  private @Nullable ValueMatcher matcher;
  private @Nullable RecordedValues changing;

  Turn(@Nullable TranscriptLine prompt) {
    this.prompt = prompt;
    this.callId = prompt == null ? null : idOf(prompt.message(), false);
  }

  /** The id of a JSON-RPC call or, if {@code ofAnswer}, of a result or error. */
  static @Nullable String idOf(StreamMessage message, boolean ofAnswer) {
    return TranscriptLine.treeOf(message) instanceof Map<?, ?> json
            && json.get("id") != null
            && (json.containsKey("result") || json.containsKey("error")) == ofAnswer
        ? Json.write(json.get("id"))
        : null;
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

  /** A new turn with the answers that this one has sent. */
  Turn again() {
    Turn copy = new Turn(prompt);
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
