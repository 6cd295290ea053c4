package dev.understudy.stubs.internal.record;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.redact.WildcardMatchers;
import dev.understudy.transport.StreamMessage;
import dev.understudy.transport.websocket.WebSocketHandshake;
import dev.understudy.transport.websocket.WebSocketReader;
import dev.understudy.transport.websocket.WebSocketTap;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Records the WebSockets that pass one session. Their bytes go on unchanged. */
final class WebSocketRecordings {
  private static final String UPGRADE = "Upgrade";

  private final RecordingSession session;
  private final OpenConversations conversations;

  WebSocketRecordings(RecordingSession session, OpenConversations conversations) {
    this.session = session;
    this.conversations = conversations;
  }

  /** The response to pass on, once its stub is in the folder. */
  CompletionStage<Response> record(
      Request request,
      Response opened,
      BiFunction<Response, CompletionStage<SaveResult>, Response> attachResult) {
    return CompletableFuture.supplyAsync(
        () -> {
          ConversationRecorder recorder = new ConversationRecorder(session, request, true);
          WebSocketTap tap =
              new WebSocketTap(
                  opened, WebSocketReader.Bounds.of(request.body().limits()), listener(recorder));
          // The tap's lock keeps a closing session from ending it before it has started.
          synchronized (tap) {
            if (!conversations.add(recorder, () -> tap.end(null))) {
              tap.end(null);
              return opened;
            }
            recorder.start(opened, () -> draftHandshake(request, opened));
          }
          return attachResult.apply(
              WebSocketTap.around(opened, (fromClient, body) -> tapped(body, fromClient, tap)),
              recorder.result());
        },
        Threads.workers());
  }

  private WebSocketTap.Listener listener(ConversationRecorder recorder) {
    return new WebSocketTap.Listener() {
      /** The first close ends it, so it is saved before the other side hears of that. */
      @Override
      public void message(boolean fromClient, StreamMessage message) {
        recorder.add(fromClient, message);
        if (message.isClose()) {
          ended(null);
        }
      }

      @Override
      public void ended(@Nullable String problem) {
        conversations.end(
            recorder, problem == null ? null : "its messages cannot be read. " + problem);
      }
    };
  }

  private static Body tapped(Body body, boolean fromClient, WebSocketTap tap) {
    return BodyTap.on(
        body,
        new BodyTap.Listener() {
          @Override
          public void piece(ByteBuffer piece) {
            tap.piece(fromClient, piece);
          }

          @Override
          public void whole() {
            tap.directionEnded(fromClient, false);
          }

          @Override
          public void broken(Throwable cause, boolean left) {
            tap.directionEnded(fromClient, left);
          }
        });
  }

  /**
   * The stub matches a client that offers the chosen subprotocol. The rest of the offer is left
   * out, since browsers, which can set no other header, put tokens there.
   */
  private StubDraft draftHandshake(Request request, Response opened) throws IOException {
    Optional<String> protocol = opened.header(WebSocketHandshake.PROTOCOL);
    Headers sent =
        request.headers().with(UPGRADE, "websocket").without(WebSocketHandshake.PROTOCOL);
    List<String> matched = new ArrayList<>(List.of(UPGRADE));
    if (protocol.isPresent()) {
      sent = sent.with(WebSocketHandshake.PROTOCOL, protocol.get());
      matched.add(WebSocketHandshake.PROTOCOL);
    }
    StubDraft draft =
        session.draftHeads(
            request.withHeaders(sent),
            Response.of(opened.status())
                .withHeaders(WebSocketHandshake.withoutConnectionState(opened.headers())),
            matched);
    Map<String, Object> headers = DefinitionNode.of(draft.request()).get("headers").map();
    headers.put(UPGRADE, Json.object("equalTo", "websocket", "caseInsensitive", true));
    DefinitionNode chosen = DefinitionNode.of(headers).get(WebSocketHandshake.PROTOCOL);
    if (chosen.isPresent()) {
      String regex =
          chosen.has("equalTo") ? WildcardMatchers.quote(chosen.get("equalTo").text()) : ".*";
      headers.put(
          WebSocketHandshake.PROTOCOL, Json.object("matches", "(.*, *)?" + regex + "( *,.*)?"));
    }
    return draft.narrowed();
  }
}
