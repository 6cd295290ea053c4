package dev.understudy.stubs.internal.message;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.MatchInput;
import dev.understudy.stubs.internal.match.PayloadMatchers;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.match.ValueMatcher;
import dev.understudy.transport.StreamMessage;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A condition on a message.
 *
 * @param channels what the request that opened its channel must match
 * @param expected the condition on its body, as it was written
 */
public record MessagePattern(
    List<RequestPattern> channels, @Nullable ValueMatcher body, String expected, Limits limits) {
  /** Compiles {@code {"channel": REQUEST, "body": OPERATOR}}, both optional. */
  public static MessagePattern compile(DefinitionNode pattern, Limits limits) {
    DefinitionNode body = pattern.allowOnly("channel", "body").get("body");
    return new MessagePattern(
            List.of(),
            body.isPresent() ? PayloadMatchers.compile(body, limits) : null,
            body.isPresent() ? Json.write(body.value()) : "anything",
            limits)
        .on(pattern.get("channel"));
  }

  /** The same, on the channels whose request also matches this pattern, if it is present. */
  MessagePattern on(DefinitionNode request) {
    return !request.isPresent()
        ? this
        : new MessagePattern(
            Stream.concat(channels.stream(), Stream.of(RequestPattern.compile(request, limits)))
                .toList(),
            body,
            expected,
            limits);
  }

  public boolean coversChannel(RequestView opening) {
    return channels.stream().allMatch(pattern -> pattern.matches(opening));
  }

  boolean matches(RequestView opening, MatchInput message) {
    return coversChannel(opening) && (body == null || body.matches(message));
  }

  /** The messages that match, in either direction, oldest first. A close is no message here. */
  public List<MessageEvent> findIn(MessageJournal.Snapshot journal) {
    return journal.events().stream()
        .filter(event -> !event.message().isClose())
        .filter(event -> matches(event.channel().request(), input(event.message())))
        .toList();
  }

  /** How far a message's body is from matching, from 0 to 1. */
  public double distance(StreamMessage message) {
    return body == null ? 0 : body.distance(input(message));
  }

  private MatchInput input(StreamMessage message) {
    return MatchInput.of(message.data(), null, limits);
  }
}
