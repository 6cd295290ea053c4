package dev.understudy.stubs.internal.admin;

import dev.understudy.http.Body;
import dev.understudy.http.Limits;
import dev.understudy.http.Response;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.MatchInput;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.match.ValueMatcher;
import dev.understudy.stubs.internal.message.ChannelHub;
import dev.understudy.stubs.internal.message.ChannelInfo;
import dev.understudy.stubs.internal.message.MessageEvent;
import dev.understudy.stubs.internal.message.MessageJournal;
import dev.understudy.stubs.internal.message.MessagePattern;
import dev.understudy.stubs.internal.message.MessageStub;
import dev.understudy.stubs.internal.message.MessageStubCompiler;
import dev.understudy.stubs.internal.message.MessageStubStore;
import dev.understudy.stubs.internal.message.WebSocketChannel;
import dev.understudy.transport.StreamMessage;
import dev.understudy.transport.websocket.WebSocketFrames;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** WireMock 4's routes for message stubs, channels and the journal of messages. */
record MessageRoutes(ChannelHub hub, Limits limits) {
  private static final String EVENTS = "messageServeEvents";

  /** A route waits no longer, since it holds a worker meanwhile. */
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(10);

  void addTo(AdminRouteTable routes) {
    addStubRoutes(routes);
    addChannelRoutes(routes);
    addJournalRoutes(routes);
  }

  private void addStubRoutes(AdminRouteTable routes) {
    MessageStubStore store = hub.stubs();
    routes.add("GET", "/message-mappings", call -> stubs(store.all()));
    routes.add(
        "POST",
        "/message-mappings",
        call -> AdminResponses.json(201, store.put(call.requiredBody(), null).definition()));
    routes.act("DELETE", "/message-mappings", call -> store.remove(store.all()));
    routes.add("POST", "/message-mappings/find-by-metadata", call -> stubs(byMetadata(call)));
    routes.act(
        "POST", "/message-mappings/remove-by-metadata", call -> store.remove(byMetadata(call)));
    routes.add("GET", "/message-mappings/*", call -> AdminResponses.ok(stub(call).definition()));
    routes.add(
        "PUT",
        "/message-mappings/*",
        call -> AdminResponses.ok(store.put(call.requiredBody(), stub(call).id()).definition()));
    routes.act("DELETE", "/message-mappings/*", call -> store.remove(List.of(stub(call))));
  }

  private void addChannelRoutes(AdminRouteTable routes) {
    routes.add(
        "GET",
        "/channels",
        call -> {
          List<WebSocketChannel> all = hub.channels(null);
          return AdminResponses.list("channels", all, open -> toJson(open.info()), total(all));
        });
    routes.add("POST", "/channels/send", this::send);
    routes.add("GET", "/channels/*", call -> AdminResponses.ok(toJson(channel(call).info())));
    routes.act(
        "DELETE",
        "/channels/*",
        call ->
            channel(call).send(StreamMessage.close(WebSocketFrames.NORMAL, "Closed by server")));
  }

  private void addJournalRoutes(AdminRouteTable routes) {
    MessageJournal journal = hub.journal();
    routes.add(
        "GET",
        "/messages",
        call -> {
          List<MessageEvent> newestFirst = new ArrayList<>(find(DefinitionNode.of(null)));
          Collections.reverse(newestFirst);
          return events(newestFirst);
        });
    routes.act("DELETE", "/messages", call -> journal.clear());
    routes.add(
        "POST",
        "/messages/count",
        call ->
            AdminResponses.ok(
                withJournalState("count", journal.isOn() ? find(call.body()).size() : -1)));
    routes.add("POST", "/messages/find", call -> events(find(call.body())));
    routes.add("POST", "/messages/remove", call -> remove(find(call.requiredBody())));
    routes.add(
        "POST",
        "/messages/remove-by-metadata",
        call -> {
          Predicate<@Nullable Map<String, Object>> test = metadataTest(call);
          return remove(
              journal.snapshot().events().stream()
                  .filter(event -> test.test(event.stub()))
                  .toList());
        });
    routes.add(
        "POST",
        "/messages/wait",
        call ->
            await(call.requiredBody(), 1).stream()
                .findFirst()
                .map(event -> AdminResponses.ok(toJson(event)))
                .orElse(Response.ok(Body.text("null", "application/json"))));
    routes.add(
        "POST",
        "/messages/wait-for-count",
        call -> {
          DefinitionNode body = call.requiredBody();
          return events(await(body, body.get("count").integer(1)));
        });
    routes.add("GET", "/messages/*", call -> AdminResponses.ok(toJson(event(call))));
    routes.act("DELETE", "/messages/*", call -> journal.remove(List.of(event(call))));
  }

  private static Response stubs(List<MessageStub> stubs) {
    return AdminResponses.list("messageMappings", stubs, MessageStub::definition, total(stubs));
  }

  private static Map<String, Object> total(List<?> items) {
    return Json.object("meta", Json.object("total", items.size()));
  }

  private List<MessageStub> byMetadata(AdminRequest call) {
    Predicate<@Nullable Map<String, Object>> test = metadataTest(call);
    return hub.stubs().all().stream().filter(stub -> test.test(stub.definition())).toList();
  }

  private Predicate<@Nullable Map<String, Object>> metadataTest(AdminRequest call) {
    ValueMatcher matcher = ValueMatcher.compile(call.requiredBody(), limits);
    return stub ->
        stub != null
            && stub.containsKey("metadata")
            && matcher.matches(MatchInput.of(Json.pretty(stub.get("metadata")), limits));
  }

  private MessageStub stub(AdminRequest call) {
    return withId(call, "message stub", hub.stubs().all(), MessageStub::id);
  }

  private WebSocketChannel channel(AdminRequest call) {
    return withId(call, "open channel", hub.channels(null), open -> open.info().id());
  }

  private MessageEvent event(AdminRequest call) {
    return withId(call, "message", hub.journal().snapshot().events(), kept -> kept.id().toString());
  }

  private static <T> T withId(AdminRequest call, String what, List<T> all, Function<T, String> id) {
    return all.stream()
        .filter(item -> id.apply(item).equalsIgnoreCase(call.argument()))
        .findFirst()
        .orElseThrow(
            () -> AdminException.notFound("No " + what + " has the id " + call.argument()));
  }

  private Response send(AdminRequest call) {
    DefinitionNode body = call.requiredBody();
    MessageStubCompiler.checkChannelType(body.get("type"));
    body.allowOnly("type", "initiatingRequest", "message");
    List<ChannelInfo> reached =
        hub.sendAndWait(
            RequestPattern.compile(body.get("initiatingRequest"), limits),
            hub.stubs().compiler().literal(body.get("message")));
    return AdminResponses.list(
        "channels",
        reached,
        MessageRoutes::toJson,
        Json.object("channelsMessaged", reached.size()));
  }

  private List<MessageEvent> find(DefinitionNode pattern) {
    return MessagePattern.compile(pattern, limits).findIn(hub.journal().snapshot());
  }

  private List<MessageEvent> await(DefinitionNode body, int count) {
    MessagePattern pattern =
        MessagePattern.compile(
            body.allowOnly("pattern", "timeoutMillis", "count").get("pattern"), limits);
    long millis = body.get("timeoutMillis").longValue(0);
    if (millis > LONGEST_WAIT.toMillis()) {
      throw body.get("timeoutMillis").problem("the longest wait is " + LONGEST_WAIT.toMillis());
    }
    return pattern.findIn(
        hub.journal()
            .await(seen -> pattern.findIn(seen).size() >= count, Duration.ofMillis(millis)));
  }

  private Response remove(List<MessageEvent> events) {
    hub.journal().remove(events);
    return events(events);
  }

  private Response events(List<MessageEvent> events) {
    return AdminResponses.list(
        EVENTS, events, MessageRoutes::toJson, withJournalState("meta", total(events).get("meta")));
  }

  private Map<String, Object> withJournalState(String key, @Nullable Object value) {
    return Json.object(key, value, "messageJournalDisabled", !hub.journal().isOn());
  }

  private static Map<String, Object> toJson(ChannelInfo channel) {
    return Json.object(
        "type",
        "websocket",
        "id",
        channel.id(),
        "open",
        channel.isOpen(),
        "initiatingRequest",
        ServeEventJson.request(channel.request(), channel.openedAt()));
  }

  private static Map<String, Object> toJson(MessageEvent event) {
    return Json.object(
        "id",
        event.id().toString(),
        "eventType",
        event.fromClient() ? "received" : "sent",
        "channel",
        toJson(event.channel()),
        "message",
        event.message().asText(),
        "stubMapping",
        event.stub(),
        "wasMatched",
        event.miss() == null,
        "timestamp",
        event.time().toString());
  }
}
