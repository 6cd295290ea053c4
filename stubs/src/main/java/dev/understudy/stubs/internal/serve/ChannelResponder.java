package dev.understudy.stubs.internal.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.WireFault;
import dev.understudy.http.internal.protocol.Grpc;
import dev.understudy.stubs.internal.conversation.MessageValues;
import dev.understudy.stubs.internal.conversation.Transcript;
import dev.understudy.stubs.internal.files.BodyFile;
import dev.understudy.stubs.internal.files.BodyFiles;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.message.ChannelHub;
import dev.understudy.stubs.internal.model.Mapping;
import dev.understudy.stubs.internal.model.Reply;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import dev.understudy.stubs.internal.store.StubCatalog;
import dev.understudy.stubs.internal.store.ValueReplay;
import dev.understudy.transport.websocket.WebSocketHandshake;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides which calls become conversations, and tells the message stubs of the others. */
public record ChannelResponder(
    ChannelHub hub, StubCatalog catalog, BodyFiles files, ValueReplay values, boolean hasFallback) {
  private static final CallOutcome ACCEPTED = CallOutcome.stubbed("WebSocket");

  /** Has a stub chosen, for a gRPC call once enough of it has come. */
  CompletableFuture<Response> open(
      RequestContext call, Supplier<CompletableFuture<Response>> choose) {
    return Grpc.isCall(call.request()) ? grpc().open(call, choose) : choose.get();
  }

  private GrpcResponder grpc() {
    return new GrpcResponder(hub, catalog, values, hasFallback);
  }

  /** Answers a call whose stub, if any, has been chosen; {@code usual} answers it as HTTP. */
  CompletableFuture<Response> answer(
      RequestContext call, @Nullable Mapping stub, Supplier<CompletableFuture<Response>> usual) {
    if (WebSocketHandshake.isRequest(call.request())) {
      return opensByItself(call, stub)
          ? completedFuture(accept(call))
          : usual.get().thenApply(response -> completeHandshake(call, stub, response));
    } else if (GrpcResponder.hasOpened(call)) {
      return grpc().answer(call, stub, usual);
    } else if (stub == null && !hasFallback && Grpc.isCall(call.request())) {
      return usual.get().thenApply(GrpcResponder::asStatus);
    } else if (hub.stubs().all().isEmpty()) {
      return usual.get();
    }
    String stubId = stub == null ? null : stub.id();
    CompletableFuture<RequestContext> ready =
        hub.needsBody(call.view(), stubId) ? call.readBody() : completedFuture(call);
    Supplier<CompletableFuture<Response>> rest =
        () -> {
          hub.onCall(call.view(), call.entry.id(), stubId);
          return usual.get();
        };
    // Composing would keep a cancellation from reaching the answer.
    return ready.isDone() && !ready.isCompletedExceptionally()
        ? rest.get()
        : ready.thenCompose(read -> rest.get());
  }

  /**
   * WireMock accepts every handshake. So do we, unless something else is plainly meant to answer: a
   * stub, a fallback, or recordings, among which an unknown address is a miss.
   */
  private boolean opensByItself(RequestContext call, @Nullable Mapping stub) {
    if (stub != null) {
      return !isAboutUpgrades(stub) && hub.isStubbed(call.view());
    }
    return hub.isStubbed(call.view())
        || (!hasFallback && catalog.stubs().stream().noneMatch(ChannelResponder::isRecorded));
  }

  /** A hand-written stub has notes too, if it gives events or trailers. */
  private static boolean isRecorded(Mapping stub) {
    return stub.isRecorded()
        && DefinitionNode.of(stub.part("metadata")).get("understudy").has("call");
  }

  /** Whether it answers 101 or looks at the Upgrade header, as a catch-all does not. */
  private static boolean isAboutUpgrades(Mapping stub) {
    return DefinitionNode.of(stub.part("response")).get("status").integer(200) == 101
        || DefinitionNode.of(stub.part("request")).get("headers").map().keySet().stream()
            .anyMatch("Upgrade"::equalsIgnoreCase);
  }

  /** Browsers give up unless one of the subprotocols that they offered is chosen. */
  private Response accept(RequestContext call) {
    Headers headers =
        WebSocketHandshake.offeredProtocols(call.request()).stream()
            .findFirst()
            .map(protocol -> Headers.of(WebSocketHandshake.PROTOCOL, protocol))
            .orElse(Headers.empty());
    return hub.accept(call.entry, call.request(), headers, null)
        .withAttribute(CallOutcome.KEY, ACCEPTED);
  }

  /** A stub's 101 opens a channel, and its body, if it has one, is the transcript to play. */
  private Response completeHandshake(
      RequestContext call, @Nullable Mapping stub, Response response) {
    if (WebSocketHandshake.isOpened(response)) {
      return hub.watch(call.entry, response);
    } else if (response.status() != 101 || response.attribute(WireFault.KEY).isPresent()) {
      return response;
    }
    Transcript transcript =
        stub == null || response.body().length() == 0
            ? null
            : new Transcript(
                response.body(),
                call.request().url(),
                new MessageValues(
                    values,
                    catalog.varying(),
                    call.view(),
                    names -> call.entry.outcome(stub.outcome().withNewValues(names))),
                () -> transcriptsBeside(stub).iterator());
    return hub.accept(
        call.entry, call.request(), response.headers().without("Content-Type"), transcript);
  }

  /** The transcripts of the connections that were recorded for one address. It blocks. */
  private Stream<Body> transcriptsBeside(Mapping stub) {
    String scenario = scenarioOf(stub);
    if (scenario == null) {
      return Stream.empty();
    }
    return catalog.stubs().stream()
        .filter(other -> scenario.equals(scenarioOf(other)))
        .filter(ChannelResponder::isRecorded)
        .map(
            other ->
                other.reply() instanceof Reply.FromFile source
                    ? files.read(source.name().source(), false)
                    : null)
        .filter(Objects::nonNull)
        .map(BodyFile::body);
  }

  private static @Nullable String scenarioOf(Mapping stub) {
    Mapping.Step step = stub.step();
    return step == null ? null : step.scenario();
  }
}
