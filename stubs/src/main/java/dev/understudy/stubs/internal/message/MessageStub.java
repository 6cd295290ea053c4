package dev.understudy.stubs.internal.message;

import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.template.TemplateModel;
import dev.understudy.transport.StreamMessage;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A message stub, ready to serve.
 *
 * @param definition as it was written, with its id; it must not be changed
 */
public record MessageStub(
    String id,
    String label,
    int priority,
    Trigger trigger,
    List<Step> steps,
    Map<String, Object> definition) {
  /** What sets a stub off. */
  sealed interface Trigger {}

  /** A message from a client. */
  record OnMessage(MessagePattern pattern) implements Trigger {}

  /** A new channel. */
  record OnOpen(MessagePattern pattern) implements Trigger {}

  /** An HTTP call that matches. */
  record OnRequest(RequestPattern pattern) implements Trigger {}

  /** An HTTP call that one stub answers. */
  record OnHttpStub(String stubId) implements Trigger {}

  /**
   * One of the stub's {@code actions}.
   *
   * @param target the channels to send to; null for the one that set the stub off
   * @param parameters what its template reads as {@code parameters}
   */
  record Step(@Nullable RequestPattern target, Content content, Map<String, Object> parameters) {}

  /** Makes the message of a step. */
  public interface Content {
    CompletableFuture<StreamMessage> make(Supplier<TemplateModel> model);

    /** Whether it might read the body of an HTTP call. */
    default boolean needsBody() {
      return false;
    }
  }

  /** The pattern whose path variables its templates read. */
  @Nullable RequestPattern requestPattern() {
    MessagePattern channel = channelPattern();
    return trigger instanceof OnRequest on
        ? on.pattern()
        : channel == null || channel.channels().isEmpty() ? null : channel.channels().get(0);
  }

  private @Nullable MessagePattern channelPattern() {
    return trigger instanceof OnMessage on
        ? on.pattern()
        : trigger instanceof OnOpen on ? on.pattern() : null;
  }

  /** Whether it listens or sends on a channel that this request opens. */
  boolean uses(RequestView opening) {
    MessagePattern own = channelPattern();
    return (own != null && own.coversChannel(opening))
        || steps.stream()
            .map(Step::target)
            .anyMatch(target -> target != null && target.matches(opening));
  }
}
