package dev.understudy.stubs.internal.message;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Headers;
import dev.understudy.http.Limit;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.stubs.internal.conversation.ConversationPlayer;
import dev.understudy.stubs.internal.conversation.Transcript;
import dev.understudy.stubs.internal.journal.Journal;
import dev.understudy.stubs.internal.journal.JournalEntry;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.match.MatchDeadline;
import dev.understudy.stubs.internal.match.MatchInput;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.template.TemplateModel;
import dev.understudy.transport.StreamMessage;
import dev.understudy.transport.websocket.WebSocketFrames;
import dev.understudy.transport.websocket.WebSocketHandshake;
import dev.understudy.transport.websocket.WebSocketReader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The open channels of one set of stubs, and what the message stubs do on them. Thread-safe. */
public final class ChannelHub implements AutoCloseable {
  private final MessageStubStore stubs;
  private final Journal calls;
  private final MessageJournal journal;
  private final ChannelSettings settings;
  private final Consumer<String> onProblem;
  private final Map<String, WebSocketChannel> open = new ConcurrentHashMap<>();

  public ChannelHub(
      MessageStubStore stubs, Journal calls, ChannelSettings settings, Consumer<String> onProblem) {
    this.stubs = stubs;
    this.calls = calls;
    this.journal = new MessageJournal(calls);
    this.settings = settings;
    this.onProblem = onProblem;
  }

  public MessageStubStore stubs() {
    return stubs;
  }

  public ChannelSettings settings() {
    return settings;
  }

  public MessageJournal journal() {
    return journal;
  }

  /** The open channels whose request matches, oldest first; with no pattern, all. */
  public List<WebSocketChannel> channels(@Nullable RequestPattern opening) {
    return open.values().stream()
        .filter(channel -> opening == null || opening.matches(channel.info().request()))
        .sorted(Comparator.comparing(channel -> channel.info().openedAt()))
        .toList();
  }

  /** Whether a message stub listens or sends on a channel that this request opens. */
  public boolean isStubbed(RequestView opening) {
    return stubs.all().stream().anyMatch(stub -> stub.uses(opening));
  }

  /**
   * Accepts a handshake.
   *
   * @param headers go into the response
   * @param transcript the recorded conversation to play, if any
   */
  public Response accept(
      JournalEntry entry, Request request, Headers headers, @Nullable Transcript transcript) {
    ChannelInfo info = new ChannelInfo(entry, settings.limits());
    WebSocketChannel channel = new WebSocketChannel(info, this, settings, () -> calls.touch(entry));
    Response response = channel.open(WebSocketHandshake.accept(request, headers), transcript);
    open.put(info.id(), channel);
    request.cancellation().onCancel(channel::abort);
    RequestView opening = info.request();
    stubs.all().stream()
        .filter(
            stub ->
                stub.trigger() instanceof MessageStub.OnOpen on
                    && on.pattern().coversChannel(opening))
        .findFirst()
        .ifPresent(stub -> act(stub, channel, opening, info.id(), null));
    journal.changed();
    return response;
  }

  /** Has the journal note the messages of a WebSocket that another handler has opened. */
  public Response watch(JournalEntry entry, Response opened) {
    return journal.isOn()
        ? PassingMessages.watch(
            opened,
            new ChannelInfo(entry, settings.limits()),
            journal,
            WebSocketReader.Bounds.of(settings.limits()),
            () -> calls.touch(entry))
        : opened;
  }

  void forget(ChannelInfo channel) {
    channel.markClosed();
    open.remove(channel.id());
  }

  /** Tells the user of a problem. */
  public void report(String problem) {
    onProblem.accept(problem);
  }

  /** Answers a client's message from a stub, or else from its recording, or notes a miss. */
  CompletableFuture<?> receive(
      WebSocketChannel channel,
      RequestView opening,
      StreamMessage message,
      @Nullable ConversationPlayer player) {
    ChannelInfo info = channel.info();
    MatchInput input = MatchInput.of(message.data(), null, settings.limits());
    for (MessageStub stub : stubs.all()) {
      if (stub.trigger() instanceof MessageStub.OnMessage on
          && on.pattern().matches(opening, input)) {
        journal.add(info, true, message, stub, null);
        return act(stub, channel, opening, info.id(), input);
      }
    }
    String miss =
        player != null && player.answer(message)
            ? null
            : MessageMisses.report(
                info,
                message,
                stubs.all(),
                player == null ? List.of() : player.current().expected());
    if (miss != null) {
      report(miss);
    }
    journal.add(info, true, message, null, miss);
    return completedFuture(null);
  }

  /** Whether a stub that this HTTP call may set off needs the call's body. */
  public boolean needsBody(RequestView call, @Nullable String httpStubId) {
    for (MessageStub stub : stubs.all()) {
      boolean readsBody = stub.steps().stream().anyMatch(step -> step.content().needsBody());
      if (stub.trigger() instanceof MessageStub.OnRequest on
          ? (readsBody || on.pattern().needsBody()) && on.pattern().matchesHead(call)
          : readsBody && follows(stub, httpStubId)) {
        return true;
      }
    }
    return false;
  }

  /** Runs every stub that an HTTP call sets off. The call does not wait for their messages. */
  public void onCall(RequestView call, String callId, @Nullable String httpStubId) {
    boolean hasBody = call.request().body().isBuffered();
    Predicate<MessageStub> isSetOff =
        stub ->
            stub.trigger() instanceof MessageStub.OnRequest on
                ? (hasBody || !on.pattern().needsBody()) && on.pattern().matches(call)
                : follows(stub, httpStubId);
    MatchDeadline.enforce(settings.limits(), () -> stubs.all().stream().filter(isSetOff).toList())
        .forEach(stub -> act(stub, null, call, callId, null));
  }

  private static boolean follows(MessageStub stub, @Nullable String httpStubId) {
    return stub.trigger() instanceof MessageStub.OnHttpStub on && on.stubId().equals(httpStubId);
  }

  /** Runs a stub's steps, each when the channels of the one before have room. It never fails. */
  private CompletableFuture<?> act(
      MessageStub stub,
      @Nullable WebSocketChannel origin,
      RequestView request,
      String requestId,
      @Nullable MatchInput message) {
    CompletableFuture<?> done = completedFuture(null);
    for (MessageStub.Step step : stub.steps()) {
      Supplier<TemplateModel> model =
          () ->
              TemplateModel.forMessage(
                  RequestView.of(request.request(), settings.limits()),
                  Objects.requireNonNullElseGet(
                      stub.requestPattern(),
                      () -> RequestPattern.compile(DefinitionNode.of(null), settings.limits())),
                  requestId,
                  step.parameters(),
                  message == null ? null : message.text());
      done =
          done.thenCompose(ready -> step.content().make(model))
              .thenCompose(made -> send(targets(step, origin), made));
    }
    return done.exceptionally(
        failure -> {
          String name = stub.label().isEmpty() ? stub.id() : stub.label();
          String cause = Futures.describe(Futures.unwrap(failure));
          report("The message stub '" + name + "' cannot answer: " + cause);
          if (origin != null) {
            origin.send(StreamMessage.close(WebSocketFrames.SERVER_ERROR, cause));
          }
          return null;
        });
  }

  private List<WebSocketChannel> targets(MessageStub.Step step, @Nullable WebSocketChannel origin) {
    return step.target() != null
        ? channels(step.target())
        : origin == null ? List.of() : List.of(origin);
  }

  private static CompletableFuture<Void> send(
      List<WebSocketChannel> channels, StreamMessage message) {
    return CompletableFuture.allOf(
        channels.stream().map(channel -> channel.send(message)).toArray(CompletableFuture[]::new));
  }

  /**
   * Sends to the matching channels, and returns them. It blocks while one has no room, and drops
   * one that stays so for {@link Limit#SLOW_PEER}.
   */
  public List<ChannelInfo> sendAndWait(@Nullable RequestPattern opening, StreamMessage message) {
    Threads.checkMayBlock("Sending a message");
    List<WebSocketChannel> channels = channels(opening);
    Duration patience = Duration.ofMillis(settings.limits().get(Limit.SLOW_PEER));
    List<CompletableFuture<?>> sent = new ArrayList<>();
    for (WebSocketChannel channel : channels) {
      CompletableFuture<?> room = channel.send(message);
      if (!room.isDone()) {
        Runnable cancel =
            settings
                .scheduler()
                .schedule(
                    patience,
                    () -> channel.drop("it read nothing for " + HttpSyntax.describe(patience)));
        sent.add(room.thenRun(cancel));
      }
    }
    sent.forEach(Futures::await);
    return channels.stream().map(WebSocketChannel::info).toList();
  }

  /** Tells every client that the server is going away. */
  @Override
  public void close() {
    send(channels(null), StreamMessage.close(WebSocketFrames.GOING_AWAY, ""));
  }
}
