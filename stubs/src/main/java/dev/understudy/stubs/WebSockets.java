package dev.understudy.stubs;

import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.message.ChannelHub;
import dev.understudy.stubs.internal.message.MessageEvent;
import dev.understudy.stubs.internal.message.MessageJournal;
import dev.understudy.stubs.internal.message.MessagePattern;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The WebSockets that one kind of request opens, from {@link Stubs#webSockets}. Safe for any thread
 * but an I/O thread.
 *
 * <p>The methods that look at messages see those of the clients, and throw {@link
 * IllegalStateException} if the journal is off. A verification throws {@link AssertionError} when
 * it fails, and also when messages that the journal has dropped or cut could change its result.
 */
public final class WebSockets {
  private static final int LISTED = 20;

  private final ChannelHub hub;
  private final Match opening;
  private final RequestPattern pattern;
  private final Limits limits;

  WebSockets(StubRuntime engine, Match opening) {
    this.hub = engine.channels();
    this.opening = opening;
    this.limits = engine.limits();
    this.pattern = opening.compile(limits);
  }

  /**
   * Greets each new client with these messages, until the stubs are reset. The newest stub wins.
   */
  public WebSockets onOpen(WebSocketMessage... messages) {
    return stub(Json.object("type", "open"), messages);
  }

  /**
   * Answers each message that meets the condition, until the stubs are reset. With no answers, such
   * a message is merely no miss. The newest stub wins.
   *
   * @throws IllegalArgumentException if the condition is malformed
   */
  public WebSockets onMessage(Is condition, WebSocketMessage... answers) {
    return stub(
        Json.object("type", "message", "message", Json.object("body", condition.definition)),
        answers);
  }

  private WebSockets stub(Map<String, Object> trigger, WebSocketMessage... messages) {
    trigger.put(
        "channel",
        Json.object("type", "websocket", "initiatingRequestPattern", opening.definition));
    List<Map<String, Object>> actions =
        Stream.of(messages).map(WebSocketMessage::toAction).toList();
    hub.stubs().put(DefinitionNode.of(Json.object("trigger", trigger, "actions", actions)), null);
    return this;
  }

  /**
   * Sends to each open one, but not to those that are proxied, and returns how many they were. It
   * waits for a client that reads slowly, and drops one that reads nothing for {@link
   * Limit#SLOW_PEER}.
   */
  public int send(WebSocketMessage message) {
    return hub.sendAndWait(pattern, message.content).size();
  }

  /**
   * Waits until there is one that {@link #send} reaches.
   *
   * @throws AssertionError if none opens in time
   */
  public WebSockets awaitOpen(Duration timeout) {
    hub.journal().await(seen -> !hub.channels(pattern).isEmpty(), timeout);
    if (hub.channels(pattern).isEmpty()) {
      throw new AssertionError(
          "Expected a WebSocket on "
              + opening
              + " within "
              + HttpSyntax.describe(timeout)
              + ", but none is open.");
    }
    return this;
  }

  /** The messages that the journal holds now, as far as it keeps each, oldest first. */
  public List<WebSocketMessage> received() {
    return find(null, journal().snapshot()).stream().map(WebSockets::messageOf).toList();
  }

  /**
   * Returns the first message that meets the condition, waiting for it if need be.
   *
   * @throws AssertionError if none arrives in time
   */
  public WebSocketMessage await(Is condition, Duration timeout) {
    MessageJournal.Snapshot seen = journal().await(now -> !find(condition, now).isEmpty(), timeout);
    return find(condition, seen).stream()
        .findFirst()
        .map(WebSockets::messageOf)
        .orElseThrow(
            () -> failure("a message within " + HttpSyntax.describe(timeout), condition, seen));
  }

  /** Checks that exactly this many messages met the condition. */
  public void verify(int times, Is condition) {
    if (times < 0) {
      throw new IllegalArgumentException("A number of messages is 0 or more, unlike " + times);
    }
    MessageJournal.Snapshot seen = journal().snapshot();
    if (find(condition, seen).size() != times || isIncomplete(seen)) {
      throw failure("exactly " + times + (times == 1 ? " message" : " messages"), condition, seen);
    }
  }

  private MessageJournal journal() {
    if (!hub.journal().isOn()) {
      throw new IllegalStateException(
          "The journal is off, so there are no messages to look at; build the stubs with journal(true)");
    }
    return hub.journal();
  }

  private List<MessageEvent> find(@Nullable Is condition, MessageJournal.Snapshot seen) {
    Map<String, Object> wanted =
        Json.object(
            "channel", opening.definition, "body", condition == null ? null : condition.definition);
    return MessagePattern.compile(DefinitionNode.of(wanted), limits).findIn(seen).stream()
        .filter(MessageEvent::fromClient)
        .toList();
  }

  private boolean isIncomplete(MessageJournal.Snapshot seen) {
    return seen.dropped() > 0 || !find(null, seen).stream().allMatch(MessageEvent::isWhole);
  }

  private AssertionError failure(String expected, Is condition, MessageJournal.Snapshot seen) {
    List<MessageEvent> all = find(null, seen);
    return new AssertionError(
        "Expected "
            + expected
            + " on "
            + opening
            + " like "
            + Json.write(condition.definition)
            + ", and found "
            + find(condition, seen).size()
            + (isIncomplete(seen) ? " in a journal that has dropped or cut some messages." : ".")
            + (all.isEmpty() ? "" : " The latest:")
            + all.stream()
                .skip(Math.max(0, all.size() - LISTED))
                .map(event -> "\n  " + messageOf(event))
                .collect(Collectors.joining()));
  }

  private static WebSocketMessage messageOf(MessageEvent event) {
    return new WebSocketMessage(event.message(), false);
  }
}
