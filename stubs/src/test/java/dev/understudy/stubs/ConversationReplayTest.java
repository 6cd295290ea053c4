package dev.understudy.stubs;

import static dev.understudy.stubs.ValueRig.A;
import static dev.understudy.stubs.ValueRig.B;
import static dev.understudy.stubs.ValueRig.X;
import static dev.understudy.stubs.ValueRig.Y;
import static dev.understudy.stubs.ValueRig.q;
import static dev.understudy.stubs.WebSocketMessage.close;
import static dev.understudy.stubs.WebSocketMessage.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.proxy.Forwarder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Clients whose connections, messages and IDs do not come as they did when recorded. */
class ConversationReplayTest {
  /** A client's message, and what the service sends after it. */
  private record Step(String sent, List<WebSocketMessage> answers) {
    Step(String sent, WebSocketMessage... answers) {
      this(sent, List.of(answers));
    }
  }

  private final List<JdkSocket> clients = new ArrayList<>();
  @TempDir Path folder;
  private Served replay;

  @AfterEach
  void stop() {
    clients.forEach(JdkSocket::close);
    replay.close();
  }

  @Test
  void connectionsThatOpenInAnotherOrderFindTheirOwnTranscripts() throws Exception {
    for (String item : List.of("tea", "jam")) {
      record(new Step("hello", text("welcome")), new Step(item, text("price of " + item)));
    }

    for (String item : List.of("jam", "tea")) {
      assertThat(connect().say("hello").say(item).next(2))
          .containsExactly("welcome", "price of " + item);
    }
    replay.stubs.verifyNoMisses();
  }

  @Test
  void aTranscriptThatStartsDifferentlyIsNoSubstitute() throws Exception {
    record(new Step("as ann", text("ann")), new Step("end", text("done")));
    record(new Step("as bob", text("bob")), new Step("balance", text("bob's balance")));

    assertThat(connect().say("as ann").say("balance").say("end").next(2))
        .containsExactly("ann", "done");
    assertThat(Served.next(replay.problems)).startsWith("Missed a message on /feed: balance");
  }

  @Test
  void idsThatDrewDifferentAnswersAreKeys() throws Exception {
    String open = "{'open':'%s'}";
    record(new Step(q(open, A), text("Ann")), new Step(q(open, B), text("Bob")));

    assertThat(connect().say(q(open, X)).say(q(open, B)).next()).isEqualTo("Bob");
    assertThat(Served.next(replay.problems)).startsWith("Missed a message").contains(X);
  }

  @Test
  void aCallsOwnIdIsNoKey() throws Exception {
    String ask = "{'id':'%s','ask':'count'}";
    String count = "{'id':'%s','count':%d}";
    record(new Step(q(ask, A), text(q(count, A, 1))), new Step(q(ask, B), text(q(count, B, 2))));

    assertThat(connect().say(q(ask, X)).say(q(ask, Y)).next(2))
        .containsExactly(q(count, X, 1), q(count, Y, 2));
  }

  @ParameterizedTest
  @ValueSource(strings = {"id", "requestId", "correlation_id"})
  void overlappingCallsEachDrawTheirOwnAnswers(String member) throws Exception {
    String ask = "{'" + member + "':'%s','ask':'%s'}";
    String next = "{'" + member + "':'%s','next':'%s'}";
    record(
        new Step(q(ask, A, "tea")),
        new Step(
            q(ask, B, "jam"),
            text(q(next, A, "tea")),
            text(q(next, B, "jam")),
            text(q(next, A, "end"))));

    assertThat(connect().say(q(ask, Y, "jam")).say(q(ask, X, "tea")).next(3))
        .containsExactly(q(next, Y, "jam"), q(next, X, "tea"), q(next, X, "end"));
    assertThat(connect().say(q(ask, X, "tea")).next(2))
        .containsExactly(q(next, X, "tea"), q(next, X, "end"));
  }

  @Test
  void aPushWaitsForBothItsSubscriptionAndTheMessageThatSetItOff() throws Exception {
    String call = "{'id':'%s','type':'subscribe','payload':{'query':'%s'}}";
    String push = "{'id':'%s','type':'next'}";
    record(
        new Step(q(call, A, "subscription {added}")),
        new Step("ping", text("pong")),
        new Step(q(call, B, "mutation {add}"), text(q(push, A))));

    String subscribe = q(call, X, "subscription {added}");
    String add = q(call, Y, "mutation {add}");
    assertThat(connect().say(subscribe).say("ping").say(add).next(2))
        .containsExactly("pong", q(push, X));
    assertThat(connect().say(add).say("ping").say(subscribe).next(2))
        .containsExactly("pong", q(push, X));
  }

  @Test
  void aRepeatedHeartbeatDoesNotRepeatThePushThatFollowedIt() throws Exception {
    Served.write(
        folder,
        "mappings/feed.json",
        q("{'request': {'url': '/feed'}, 'response': {'status': 101, 'bodyFileName': 'f.jsonl'}}"));
    Served.write(
        folder,
        "__files/f.jsonl",
        """
        {"at":0,"from":"client","text":"ping"}
        {"at":1,"from":"server","text":"pong"}
        {"at":200,"from":"server","text":"filled"}
        """);

    assertThat(connect().say("ping").say("ping").say("ping").next(4))
        .containsExactly("pong", "filled", "pong", "pong");
  }

  @Test
  void aNewIdInAStompFrameComesBackAlsoInTheReasonToClose() throws Exception {
    String send = "SEND\nreceipt:%s\n\nhello\0";
    String receipt = "RECEIPT\nreceipt-id:%s\n\n\0";
    record(new Step(send.formatted(A), text(receipt.formatted(A)), close(4001, "after " + A)));

    assertThat(connect().say(send.formatted(X)).next(2))
        .containsExactly(receipt.formatted(X), "close 4001 after " + X);
  }

  /** Records one connection. */
  private void record(Step... steps) throws Exception {
    BlockingQueue<Recording> saved = new LinkedBlockingQueue<>();
    try (Served service = new Served();
        Forwarder forwarder = Forwarder.create();
        Recorder recorder = Recorder.builder(folder).listener(saved::add).build();
        Served proxy =
            new Served(
                Stubs.builder().fallback(forwarder.to(service.server.url()).with(recorder)))) {
      WebSockets feed = service.stubs.webSockets(Match.get("/feed"));
      for (Step step : steps) {
        feed.onMessage(Is.equalTo(step.sent()), step.answers().toArray(WebSocketMessage[]::new));
      }
      try (JdkSocket client = new JdkSocket(proxy.server.url() + "/feed")) {
        for (Step step : steps) {
          client.say(step.sent()).next(step.answers().size());
        }
      }
      assertThat(Served.next(saved).problem()).isEmpty();
    }
  }

  private JdkSocket connect() {
    if (replay == null) {
      replay = new Served(Stubs.builder().root(folder).watch(false));
    }
    JdkSocket client = new JdkSocket(replay.server.url() + "/feed");
    clients.add(client);
    return client;
  }
}
