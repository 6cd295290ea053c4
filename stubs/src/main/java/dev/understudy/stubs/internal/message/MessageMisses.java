package dev.understudy.stubs.internal.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.stubs.internal.conversation.MessageMasking;
import dev.understudy.stubs.internal.json.TextSimilarity;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.transport.StreamMessage;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/** Describes a message that nothing was there to answer. */
final class MessageMisses {
  private static final int COMPARED_BYTES = 256;

  private MessageMisses() {}

  /** One line with the message and the nearest recorded one, or else the nearest stub. */
  static String report(
      ChannelInfo channel,
      StreamMessage message,
      List<MessageStub> stubs,
      List<StreamMessage> recorded) {
    String start = "Missed a message on " + channel + ": " + MessageMasking.brief(message);
    String actual = startOf(message);
    Optional<StreamMessage> nearest =
        nearest(recorded, other -> TextSimilarity.distance(actual, startOf(other)));
    if (nearest.isPresent()) {
      return start + " (nearest recorded: " + MessageMasking.brief(nearest.get()) + ")";
    }
    RequestView opening = channel.request();
    List<MessageStub> listening =
        stubs.stream()
            .filter(stub -> stub.trigger() instanceof MessageStub.OnMessage)
            .filter(stub -> patternOf(stub).coversChannel(opening))
            .toList();
    return start
        + nearest(listening, stub -> patternOf(stub).distance(message))
            .map(
                stub ->
                    " (nearest stub: "
                        + (stub.label().isEmpty() ? "" : stub.label() + ", ")
                        + MessageMasking.brief(StreamMessage.text(patternOf(stub).expected()))
                        + ")")
            .orElse(" (no message is expected there)");
  }

  private static <T> Optional<T> nearest(List<T> candidates, ToDoubleFunction<T> distance) {
    return candidates.stream()
        .map(candidate -> Map.entry(candidate, distance.applyAsDouble(candidate)))
        .min(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey);
  }

  private static MessagePattern patternOf(MessageStub stub) {
    return ((MessageStub.OnMessage) stub.trigger()).pattern();
  }

  private static String startOf(StreamMessage message) {
    byte[] data = message.data();
    return new String(data, 0, Math.min(data.length, COMPARED_BYTES), ISO_8859_1);
  }
}
