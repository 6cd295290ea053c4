package dev.understudy.stubs;

import static dev.understudy.stubs.WebSocketMessage.binary;
import static dev.understudy.stubs.WebSocketMessage.close;
import static dev.understudy.stubs.WebSocketMessage.template;
import static dev.understudy.stubs.WebSocketMessage.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.proxy.Forwarder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Records the JDK's WebSocket client, and replays to it. */
class WebSocketRecordingTest {
  private interface Talk {
    void with(JdkSocket client) throws Exception;
  }

  private final Served service = new Served();
  private final Forwarder forwarder = Forwarder.create();
  private final BlockingQueue<Recording> recordings = new LinkedBlockingQueue<>();
  @TempDir Path folder;

  @BeforeEach
  void stubService() {
    service
        .stubs
        .webSockets(Match.get("/feed"))
        .onOpen(text("welcome"))
        .onMessage(Is.matching("(?s).*"), template("re {{message.body}}"))
        .onMessage(
            Is.containing("jsonrpc"),
            template("{\"id\":\"{{jsonPath message.body '$.id'}}\",\"result\":7}"))
        .onMessage(Is.containing("password"), text("{\"access_token\":\"Issued8Secret\"}"))
        .onMessage(Is.equalTo(new byte[] {-1}), binary(new byte[] {-2}))
        .onMessage(Is.equalTo("bye"), close(4001, "done"));
  }

  @AfterEach
  void stop() {
    forwarder.close();
    service.close();
  }

  private void record(Talk talk) throws Exception {
    try (Recorder recorder = Recorder.builder(folder).listener(recordings::add).build();
        Served proxy =
            new Served(
                Stubs.builder().fallback(forwarder.to(service.server.url()).with(recorder)))) {
      talk(proxy, talk);
      assertThat(Served.next(recordings).problem()).isEmpty();
    }
  }

  private static void talk(Served server, Talk talk) throws Exception {
    try (JdkSocket client = new JdkSocket(server.server.url() + "/feed", "feed.v1", "feed.v0")) {
      assertThat(client.socket.getSubprotocol()).isEqualTo("feed.v1");
      assertThat(client.next()).isEqualTo("welcome");
      talk.with(client);
    }
  }

  private static Served replaying(Path folder) {
    return new Served(Stubs.builder().root(folder).watch(false));
  }

  @Test
  void aConversationReplaysToEachClient() throws Exception {
    Talk talk =
        client -> {
          client.socket.sendText("in ", false).join();
          assertThat(client.say("pieces").next()).isEqualTo("re in pieces");
          assertThat(client.say(new byte[] {-1}).next()).isEqualTo("0xfe");
          assertThat(client.say("bye").next()).isEqualTo("close 4001 done");
        };
    record(talk);
    assertThat(RecordingStudio.everything(folder))
        .contains("\"from\":\"client\",\"text\":\"in pieces\"");
    try (Served replay = replaying(folder)) {
      talk(replay, talk);
      talk(replay, talk);
      replay.stubs.verifyNoMisses();
      replay.stubs.webSockets(Match.get("/feed")).verify(2, Is.equalTo("bye"));
    }
  }

  @Test
  void secretsStayOffTheDiskAndNewIdsComeBack() throws Exception {
    String call = "{\"jsonrpc\":\"2.0\",\"id\":\"%s\",\"method\":\"sum\"}";
    record(
        client -> {
          assertThat(client.say("{\"password\":\"Invented7Secret\"}").next())
              .contains("Issued8Secret");
          client.say(call.formatted(UUID.randomUUID())).next();
        });
    assertThat(RecordingStudio.everything(folder))
        .doesNotContain("Invented7Secret", "Issued8Secret");
    try (Served replay = replaying(folder)) {
      UUID id = UUID.randomUUID();
      talk(
          replay,
          client -> {
            assertThat(client.say("{\"password\":\"another\"}").next()).contains("access_token");
            assertThat(client.say(call.formatted(id)).next())
                .isEqualTo("{\"id\":\"" + id + "\",\"result\":7}");
          });
    }
  }

  @Test
  void anUnexpectedMessageIsAMissThatShowsTheNearest() throws Exception {
    record(
        client -> {
          client.say("apples").next();
          client.say("pears").next();
        });
    try (Served replay = replaying(folder)) {
      talk(
          replay,
          client -> assertThat(client.say("peas").say("pears").next()).isEqualTo("re pears"));
      assertThat(Served.next(replay.problems))
          .isEqualTo("Missed a message on /feed: peas (nearest recorded: pears)");
    }
  }

  @Test
  void theFolderOfAnUnfinishedConversationReplaysWithoutItsTornLine(@TempDir Path copy)
      throws Exception {
    record(
        client -> {
          client.say("one").next();
          for (String name : RecordingStudio.files(folder)) {
            String torn = name.endsWith(".jsonl") ? "{\"at\":9,\"from\":\"cli" : "";
            Served.write(copy, name, Files.readString(folder.resolve(name)) + torn);
          }
        });
    try (Served replay = replaying(copy)) {
      talk(replay, client -> assertThat(client.say("one").next()).isEqualTo("re one"));
      assertThat(replay.problems).isEmpty();
    }
  }

  @Test
  void timedEventsKeepThePauses() throws Exception {
    Served.write(
        folder,
        "mappings/feed.json",
        "{\"request\": {\"url\": \"/feed\"}, \"response\": {\"status\": 101, \"bodyFileName\": \"feed.jsonl\"}}");
    Served.write(
        folder,
        "__files/feed.jsonl",
        """
        {"at":5000,"from":"client","text":"go"}
        {"at":5700,"from":"server","text":"later"}
        """);
    HandScheduler clock = new HandScheduler();
    try (Served replay =
            new Served(
                Stubs.builder().root(folder).watch(false).timedEvents(true).scheduler(clock));
        JdkSocket client = new JdkSocket(replay.server.url() + "/feed")) {
      client.say("go");
      HandScheduler.Task pause = Served.next(clock.tasks);
      assertThat(pause.delay()).hasMillis(700);
      clock.now = pause.delay().toNanos();
      pause.action().run();
      assertThat(client.next()).isEqualTo("later");
    }
  }

  @Test
  void aTranscriptWithAnImpossibleCloseCodeIsReported() throws Exception {
    Served.write(
        folder,
        "mappings/feed.json",
        "{\"request\": {\"url\": \"/feed\"}, \"response\": {\"status\": 101, \"bodyFileName\": \"feed.jsonl\"}}");
    Served.write(folder, "__files/feed.jsonl", "{\"from\":\"server\",\"close\":7}");
    try (Served replay = replaying(folder);
        JdkSocket client = new JdkSocket(replay.server.url() + "/feed")) {
      assertThat(client.next()).startsWith("close 1011 Its recording is broken");
      assertThat(Served.next(replay.problems)).endsWith("unlike 7");
    }
  }

  @Test
  void aSnapshotOfTheJournalLeavesAConversationOutAndSaysSo() throws Exception {
    try (Served proxy = new Served(Stubs.builder().fallback(forwarder.to(service.server.url())))) {
      talk(proxy, client -> client.say("bye").next());
      Served.next(proxy.finished);
      assertThat(proxy.post("/__admin/recordings/snapshot", "{}").header("Understudy-Warning"))
          .contains(
              "1 of the calls were not recorded, because they are WebSockets; use 'understudy record'");
      assertThat(proxy.stubs.size()).isZero();
    }
  }

  @Test
  void theDriftCheckSkipsConversationsAndGrpc() throws Exception {
    record(client -> client.say("one").next());
    Served.write(
        folder,
        "mappings/grpc.yaml",
        "{request: {url: /a/B}, response: {headers: {content-type: application/grpc}}}");
    assertThat(DriftCheck.builder(folder, service.server.url().toString()).build().run().results())
        .hasSize(2)
        .allMatch(result -> result.isSkipped());
  }

  @Test
  void aConversationLongerThanTheWindowReplays() throws Exception {
    Talk talk =
        client -> {
          for (int i = 0; i < 40; i++) {
            String message = i + " ".repeat(50_000) + ".";
            assertThat(client.say(message).next()).isEqualTo("re " + message);
          }
        };
    record(talk);
    try (Served replay = replaying(folder)) {
      talk(replay, talk);
    }
  }
}
