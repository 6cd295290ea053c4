package dev.understudy.redis;

import static dev.understudy.stubs.Match.get;
import static dev.understudy.stubs.Match.post;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.HttpException;
import dev.understudy.http.Response;
import dev.understudy.stubs.Is;
import dev.understudy.stubs.Recorder;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReplicasTest {
  @TempDir Path folder;
  private final Client client = Client.create();
  private final Deque<AutoCloseable> open = new ArrayDeque<>();
  private final BlockingQueue<String> problems = new LinkedBlockingQueue<>();
  private RedisProcess redis;

  @BeforeEach
  void start() throws IOException {
    redis = new RedisProcess(folder);
    open.push(redis);
    open.push(client);
  }

  @AfterEach
  void stop() throws Exception {
    for (AutoCloseable each : open) {
      each.close();
    }
  }

  private StubServer replica(Stubs.Builder builder) {
    StubServer server =
        StubServer.start(builder.redis(redis.url()).onProblem(problems::add).build());
    open.push(server);
    return server;
  }

  private StubServer replica() {
    return replica(Stubs.builder());
  }

  private Response call(String method, String url, String body) {
    return client.url(url).body(Body.text(body)).execute(method).join();
  }

  private String text(String url) {
    return call("GET", url, "").body().text();
  }

  private void awaitReports(int count, String words) throws InterruptedException {
    for (int seen = 0; seen < count; ) {
      String problem = requireNonNull(problems.poll(30, TimeUnit.SECONDS), "no report came");
      assertThat(problem).doesNotContain(RedisProcess.PASSWORD);
      seen += problem.contains(words) ? 1 : 0;
    }
  }

  @Test
  void twoProcessesShareStubsBodiesScenarioStepsAndOneJournal() throws Exception {
    StubServer here = replica();
    try (ReplicaProcess there = new ReplicaProcess(redis.url())) {
      for (int i = 0; i < 20; i++) {
        here.stubs().on(get("/latest")).reply(200, Body.text("v" + i));
        assertThat(text(there.url + "/latest")).isEqualTo("v" + i);
      }
      call("PUT", there.url + "/__admin/files/a/b.txt", "from a file");
      call(
          "POST",
          there.url + "/__admin/mappings",
          "{'request': {'url': '/file'}, 'response': {'bodyFileName': 'a/b.txt'}}");
      assertThat(text(here.url() + "/file")).isEqualTo("from a file");

      here.stubs().on(post("/once")).reply(Response.of(201), Response.of(202), Response.of(409));
      List<CompletableFuture<Response>> calls =
          IntStream.range(0, 50)
              .mapToObj(
                  i ->
                      client
                          .url((i % 2 == 0 ? here.url() : there.url) + "/once")
                          .post(Body.text("n" + i)))
              .toList();
      assertThat(
              calls.stream()
                  .collect(
                      Collectors.groupingBy(
                          answer -> answer.join().status(), Collectors.counting())))
          .isEqualTo(Map.of(201, 1L, 202, 1L, 409, 48L));

      here.stubs().verify(50, post("/once"));
      here.stubs().verify(1, post("/once").body(Is.equalTo("n7")));
      here.stubs().verifyInOrder(get("/latest"), get("/file"), post("/once"));
      assertThat(
              call("POST", there.url + "/__admin/requests/count", "{'url': '/once'}").body().text())
          .contains("\"count\": 50");
      call("POST", there.url + "/__admin/scenarios/reset", "");
      assertThat(call("POST", here.url() + "/once", "").status()).isEqualTo(201);
      call("POST", there.url + "/__admin/reset", "");
      assertThat(here.stubs().size()).isZero();
      assertThat(here.stubs().exchanges()).isEmpty();
    }
  }

  @Test
  void theNewValuesOfARecordingAreSharedUntilAReset() {
    String recorded = "0b6f1c52-7d0e-4f1a-9a55-3c2e8d4b7f10";
    String fresh = "5c1a7e90-3b2d-4c8f-a461-7d9e0f2b6c35";
    Path root = folder.resolve("recording");
    Handler service = request -> completedFuture(Response.ok(Body.text("order " + recorded)));
    try (Recorder recorder = Recorder.into(root);
        Client caller = Client.of(service.with(recorder))) {
      caller.url("http://shop.test/orders/" + recorded).execute("PUT").join();
      caller.url("http://shop.test/orders/" + recorded).get().join();
    }
    StubServer first = replica(Stubs.builder().root(root).watch(false));
    StubServer second = replica();

    client.url(first.url() + "/orders/" + fresh).execute("PUT").join();

    for (StubServer other : List.of(second, replica())) {
      assertThat(client.url(other.url() + "/orders/" + fresh).get().join().body().text())
          .isEqualTo("order " + fresh);
    }
    second.stubs().reset();
    assertThat(client.url(first.url() + "/orders/" + fresh).get().join().status()).isEqualTo(404);
  }

  @Test
  void aReplicaThatWasKilledDoesNotHoldUpTheOthersForGood() throws Exception {
    StubServer here = replica();
    new ReplicaProcess(redis.url()).process.destroyForcibly().waitFor();
    here.stubs().on(get("/a")).reply(200, Body.text("a"));
    assertThat(text(here.url() + "/a")).isEqualTo("a");
  }

  @Test
  void aFolderIsSharedWithItsBodyFilesEditsAndAll() throws Exception {
    Path root = folder.resolve("root");
    Path stub =
        Files.writeString(
            Files.createDirectories(root.resolve("mappings")).resolve("a.json"),
            "{'response': {'bodyFileName': 'a.txt'}}");
    Path body =
        Files.writeString(Files.createDirectories(root.resolve("__files")).resolve("a.txt"), "one");
    Stubs owner = replica(Stubs.builder().root(root).watch(false)).stubs();
    StubServer bare = replica();
    assertThat(text(bare.url())).isEqualTo("one");
    Files.writeString(body, "other");
    owner.reload();
    call("DELETE", bare.url() + "/__admin/mappings", "");
    assertThat(owner.size()).isZero();
    bare.stubs().reset();
    assertThat(text(bare.url())).isEqualTo("other");
    Files.delete(stub);
    owner.reload();
    assertThat(bare.stubs().size()).isZero();
  }

  @Test
  void aBigImportAndSettingsReachEveryReplica() {
    StubServer first = replica();
    StubServer second = replica();
    first
        .stubs()
        .add(
            IntStream.range(0, 1500)
                .mapToObj(i -> "{'request': {'url': '/" + i + "'}}")
                .collect(Collectors.joining(",", "[", "]")));
    call("POST", first.url() + "/__admin/settings", "{'fixedDelay': 3}");
    assertThat(second.stubs().size()).isEqualTo(1500);
    assertThat(text(second.url() + "/__admin/settings")).contains("\"fixedDelay\": 3");
    assertThatThrownBy(() -> first.stubs().on(get("/code")).answer(request -> Response.of(200)))
        .hasMessageContaining("cannot be shared");
  }

  @Test
  void theSharedJournalIsBoundedAndSaysSo() {
    StubServer first = replica(Stubs.builder().journalEntries(3));
    StubServer second = replica(Stubs.builder().journalEntries(3));
    Stream.of(first, second, first, second, first).forEach(server -> text(server.url() + "/a"));
    assertThat(first.stubs().exchanges()).hasSize(3);
    assertThatThrownBy(() -> second.stubs().verify(3, get("/a")))
        .hasMessageContainingAll("Cannot tell", "dropped 2");
    text(first.url() + "/b");
    assertThat(second.stubs().await(get("/b"), Duration.ofSeconds(20)).outcome().kind())
        .isEqualTo("missed");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void whileRedisIsDownStatelessStubsAnswerAndAfterwardsReplicasCatchUp(boolean keepsItsData)
      throws Exception {
    StubServer first = replica();
    StubServer second = replica();
    first.stubs().on(get("/a")).reply(200, Body.text("plain"));
    first.stubs().on(get("/a").query("stateful", "1")).reply(Response.of(201), Response.of(202));
    if (keepsItsData) {
      redis.save();
    }
    redis.close();
    awaitReports(2, "is unavailable");
    assertThat(text(second.url() + "/a")).isEqualTo("plain");
    for (Response refused :
        List.of(
            call("GET", second.url() + "/a?stateful=1", ""),
            call("POST", second.url() + "/__admin/mappings", "{}"),
            call("GET", second.url() + "/__admin/requests", ""))) {
      assertThat(refused.status()).isEqualTo(503);
      assertThat(refused.body().text())
          .contains("Redis at 127.0.0.1:", "unavailable")
          .doesNotContain("pool");
    }
    assertThat(text(second.url() + "/__admin/health")).contains("degraded");
    assertThat(text(second.url() + "/__admin/metrics")).contains("understudy_redis_up 0");

    redis.start();
    awaitReports(2, "has caught up");
    first.stubs().on(get("/b")).reply(200, Body.text("new"));
    assertThat(text(second.url() + "/b")).isEqualTo("new");
    assertThat(call("GET", replica().url() + "/a?stateful=1", "").status()).isEqualTo(201);
    first.stubs().verify(1, get("/a").query("stateful", Is.absent()));
  }

  @Test
  void aWrongUrlOrPasswordOrAnAbsentRedisIsOneClearErrorWithoutThePassword() throws Exception {
    assertThatThrownBy(() -> Stubs.builder().redis("http://:top secret@127.0.0.1").build())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("redis://")
        .hasMessageNotContaining("secret");
    assertThatThrownBy(
            () ->
                Stubs.builder().redis(redis.url().replace(RedisProcess.PASSWORD, "not-it")).build())
        .isInstanceOf(HttpException.class)
        .hasMessageContaining("WRONGPASS")
        .hasMessageNotContaining("not-it");
    assertThatThrownBy(() -> Stubs.builder().redis(redis.url().replaceFirst("//.*@", "//")).build())
        .hasMessageContaining("it wants a password");
    redis.close();
    assertThatThrownBy(() -> Stubs.builder().redis(redis.url()).build())
        .isInstanceOf(HttpException.class)
        .hasMessageContaining("is unavailable: Connection refused");
  }

  private void restartRedis(int replicas) throws Exception {
    redis.close();
    awaitReports(replicas, "is unavailable");
    redis.start();
    awaitReports(replicas, "has caught up");
  }

  @Test
  void anOlderSnapshotUndoesNoChangeAndItsLostCallsAreAdmitted() throws Exception {
    StubServer first = replica();
    StubServer second = replica();
    first.stubs().add("{'request': {'url': '/old'}}");
    redis.save();
    call("DELETE", first.url() + "/__admin/mappings", "");
    second.stubs().add("{'request': {'url': '/new'}}");
    text(first.url() + "/new");
    first.stubs().verify(1, get("/new"));
    restartRedis(2);

    assertThatThrownBy(() -> second.stubs().verify(0, get("/new")))
        .hasMessageContainingAll("Cannot tell", "dropped 1");
    for (StubServer server : List.of(first, second, replica())) {
      assertThat(call("GET", server.url() + "/new", "").status()).isEqualTo(200);
      assertThat(call("GET", server.url() + "/old", "").status()).isEqualTo(404);
    }
  }

  @Test
  void aSnapshotThatLacksOnlyAScenarioStepIsReported() throws Exception {
    StubServer server = replica();
    server.stubs().on(get("/a")).reply(Response.of(201), Response.of(202));
    redis.save();
    text(server.url() + "/a");
    redis.close();
    redis.start();
    awaitReports(1, "scenarios may be in earlier states");
  }

  @Test
  void aFullRedisRefusesNewStubsButCanBeCleared() throws Exception {
    StubServer server = replica();
    server.stubs().on(get("/a")).reply(Response.of(201), Response.of(202));
    text(server.url() + "/b");
    server.stubs().verify(1, get("/b"));
    redis.run("CONFIG SET maxmemory 1");

    assertThat(call("POST", server.url() + "/__admin/mappings", "{}").body().text())
        .contains("it is full");
    assertThat(call("GET", server.url() + "/a", "").status()).isEqualTo(201);
    assertThatThrownBy(() -> server.stubs().verify(1, get("/b")))
        .hasMessageContaining("Cannot tell");
    assertThat(call("DELETE", server.url() + "/__admin/requests", "").status()).isEqualTo(200);
    assertThat(call("POST", server.url() + "/__admin/reset", "").status()).isEqualTo(200);
    assertThat(server.stubs().size()).isZero();
    assertThat(problems).isEmpty();
  }

  @Test
  void connectionsOutliveRedissIdleTimeout() throws Exception {
    redis.run("CONFIG SET timeout 1");
    StubServer server = replica();
    server.stubs().add("{'scenarioName': 's', 'requiredScenarioState': 'Started'}");
    for (int burst = 0; burst < 2; burst++) {
      if (burst > 0) {
        redis.awaitIdleTimeout();
      }
      assertThat(
              Stream.generate(() -> client.url(server.url().toString()).get()).limit(50).toList())
          .allMatch(answer -> answer.join().status() == 200);
    }
  }

  @Test
  void aHostMayHaveAnUnderscore() {
    try (RedisConnections connections = new RedisConnections("redis://u:p%40ss@my_redis:7000/2")) {
      assertThat(connections.address()).isEqualTo("my_redis:7000");
    }
  }

  @Test
  void whatTheFirstReleaseLeftInRedisOpensWhole() throws Exception {
    try (InputStream commands = ReplicasTest.class.getResourceAsStream("/layout-1.redis")) {
      redis.run(new String(commands.readAllBytes(), UTF_8));
    }
    StubServer server = replica();
    server.stubs().verify(1, post("/step").body(Is.equalTo("first")));
    assertThat(text(server.url() + "/file")).isEqualTo("uploaded");
    assertThat(text(server.url() + "/folder")).isEqualTo("from the folder");
    assertThat(call("POST", server.url() + "/step", "").status()).isEqualTo(202);
    assertThat(text(server.url() + "/__admin/settings")).contains("\"fixedDelay\": 1");
    server.stubs().add("{}");
    assertThat(replica().stubs().size()).isEqualTo(5);
    assertThat(problems).isEmpty();
  }
}
