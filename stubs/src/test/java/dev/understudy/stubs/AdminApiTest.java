package dev.understudy.stubs;

import static dev.understudy.stubs.Served.next;
import static dev.understudy.stubs.Served.stub;
import static dev.understudy.stubs.Served.write;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Response;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AdminApiTest {
  @TempDir Path root;
  private Served served;

  @BeforeEach
  void start() {
    served = new Served(Stubs.builder().root(root).watch(false));
  }

  @AfterEach
  void stop() {
    served.close();
  }

  private static DefinitionNode json(Response response) {
    return DefinitionNode.of(Json.read(response.body().text(), Limits.defaults()));
  }

  @Test
  void badInputIsRefusedWithWhereAndWhy() {
    Response typo = served.post("/__admin/mappings", "{'request': {'urlPth': '/a'}}");
    assertThat(typo.status()).isEqualTo(422);
    assertThat(typo.body().text()).contains("/request", "urlPath");
    assertThat(served.post("/__admin/mappings", "{").status()).isEqualTo(422);
    assertThat(served.post("/__admin/mappings", "").status()).isEqualTo(422);
    assertThat(
            served
                .post(
                    "/__admin/mappings/import",
                    "{'mappings': [" + stub("/a", "a") + ", {'nope': 1}]}")
                .status())
        .isEqualTo(422);
    assertThat(
            served.post("/__admin/recordings/start", "{'filters': {'urlPattern': '('}}").status())
        .isEqualTo(422);
    assertThat(served.get("/__admin/mappings?limit=-1").status()).isEqualTo(400);
    assertThat(served.get("/__admin/requests?since=noon").status()).isEqualTo(400);
    assertThat(served.get("/__admin/reset").header("Allow")).hasValue("POST");
    assertThat(served.get("/__admin/nothing").status()).isEqualTo(404);
    assertThat(served.stubs.size()).isZero();
  }

  @Test
  void aPersistentStubHasOneFileThroughEditsAndTakesItAlong() throws Exception {
    String id =
        json(served.post(
                "/__admin/mappings",
                "{'name': '../My Stub', 'persistent': true, 'response': {'body': 'one'}}"))
            .get("id")
            .text();
    served.call(
        "PUT", "/__admin/mappings/" + id, "{'persistent': true, 'response': {'body': 'two'}}");
    served.stubs.reset();
    assertThat(root.resolve("mappings").toFile().list()).containsExactly("my-stub-" + id + ".json");
    assertThat(served.text("/") + served.stubs.size()).isEqualTo("two1");
    served.call("DELETE", "/__admin/mappings/" + id, "");
    assertThat(root.resolve("mappings")).isEmptyDirectory();
  }

  @Test
  void filesThatPeopleWroteSurviveRemovalAndEditsUntilSaved() throws Exception {
    Path one = write(root, "mappings/one.json", stub("/a", "file"));
    Path many =
        write(
            root,
            "mappings/many.json",
            "{'mappings': [" + stub("/b", "b") + "," + stub("/c", "c") + "]}");
    served.stubs.reload();
    List<String> ids =
        served.json("/__admin/mappings").get("mappings").items().stream()
            .map(stub -> stub.get("id").text())
            .toList();
    served.call("DELETE", "/__admin/mappings", "");
    assertThat(served.stubs.size()).isZero();
    served.post("/__admin/reset", "");
    assertThat(served.stubs.size()).isEqualTo(3);
    assertThat(
            served
                .call("PUT", "/__admin/mappings/" + ids.get(1), "{'persistent': true}")
                .body()
                .text())
        .contains("holds other stubs");
    served.call("PUT", "/__admin/mappings/" + ids.get(0), stub("/a", "edited"));
    assertThat(one).content().contains("file");
    served.post("/__admin/mappings/save", "");
    assertThat(one).content().contains("edited");
    assertThat(many).content().contains("/b", "/c");
    write(root, "mappings/one.json", stub("/a", "by hand"));
    served.stubs.reload();
    assertThat(served.text("/a") + served.stubs.size()).isEqualTo("by hand3");
  }

  @Test
  void filesCanBeUploadedEvenWithoutARoot() {
    try (Served bare = new Served()) {
      for (Served each : List.of(served, bare)) {
        each.call("PUT", "/__admin/files/a%20b/c.html", "<p>");
        each.stubs.add("{'response': {'bodyFileName': 'a b/c.html'}}");
        assertThat(each.text("/")).isEqualTo("<p>");
        assertThat(each.json("/__admin/files").value()).isEqualTo(List.of("a b/c.html"));
        assertThat(each.get("/__admin/files/a%20b/c.html").header("Content-Type"))
            .hasValue("application/octet-stream");
        each.call("DELETE", "/__admin/files/a%20b/c.html", "");
        assertThat(each.get("/__admin/files/a%20b/c.html").status()).isEqualTo(404);
      }
    }
  }

  @Test
  void longListsArePagedAndWellFormed() {
    IntStream.range(0, 1000)
        .forEach(i -> served.stubs.on(Match.get("/" + i)).named("n" + i).reply(200));
    assertThat(
            DefinitionNode.of(Json.readStrict(served.text("/__admin/mappings"), Limits.defaults()))
                .get("mappings")
                .items())
        .hasSize(1000);
    DefinitionNode page = served.json("/__admin/mappings?limit=2&offset=1");
    assertThat(page.get("mappings").items())
        .extracting(stub -> stub.get("name").text())
        .containsExactly("n998", "n997");
    assertThat(page.get("meta").get("total").integer()).isEqualTo(1000);
  }

  @Test
  void pollingGivesOnlyNewCallsWithOutcomeAndAMissExplainsItself() {
    served.post(
        "/__admin/mappings", "name: a\nrequest:\n  url: /a\n", "Content-Type", "application/yaml");
    served.get("/a");
    long cursor = served.json("/__admin/calls").get("cursor").longValue();
    assertThat(served.json("/__admin/calls?after=" + cursor).get("calls").items()).isEmpty();
    served.get("/b");
    List<DefinitionNode> calls = served.json("/__admin/calls?after=" + cursor).get("calls").items();
    assertThat(calls)
        .singleElement()
        .satisfies(
            call ->
                assertThat(call.map())
                    .containsEntry("outcome", "missed")
                    .containsKeys("durationMicros", "status"));
    assertThat(
            served
                .json("/__admin/calls/" + calls.get(0).get("id").text())
                .get("nearest")
                .items()
                .get(0)
                .get("label")
                .text())
        .isEqualTo("a");
    assertThat(served.json("/__admin/stubs").get("stubs").items().get(0).get("hits").integer())
        .isEqualTo(1);
  }

  @Test
  void theJournalExportsAsHarWithoutSecrets() {
    served.get("/a?api_key=hunter2", "Authorization", "Bearer hunter2");
    assertThat(served.json("/__admin/har").get("log").get("entries").items()).hasSize(1);
    assertThat(served.text("/__admin/har")).doesNotContain("hunter2");
  }

  @Test
  void metricsCountCallsByOutcome() {
    served.stubs.add(stub("/a", "a"));
    Stream.of("/a", "/a", "/b").forEach(served::get);
    Response metrics = served.get("/__admin/metrics");
    assertThat(metrics.header("Content-Type").orElseThrow())
        .startsWith("text/plain; version=0.0.4");
    assertThat(metrics.body().text().lines())
        .allMatch(line -> line.matches("# (HELP|TYPE) \\w+ .+|\\w+(\\{[^}]+})? [\\d.]+"))
        .contains(
            "understudy_calls_total{outcome=\"stubbed\"} 2",
            "understudy_calls_total{outcome=\"missed\"} 1",
            "understudy_call_duration_seconds_bucket{outcome=\"stubbed\",le=\"+Inf\"} 2",
            "understudy_stubs 1",
            "understudy_journal_entries 3");
  }

  @Test
  void aSnapshotSaysWhatItHadToLeaveOut() {
    try (Served proxy =
        new Served(
            Stubs.builder()
                .journalBodyBytes(5)
                .fallback(
                    request -> completedFuture(Response.ok(Body.text(request.url().path())))))) {
      proxy.get("/a");
      proxy.get("/too-long");
      Response snapshot = proxy.post("/__admin/recordings/snapshot", "{'outputFormat': 'ids'}");
      assertThat(json(snapshot).get("ids").items()).hasSize(1);
      assertThat(snapshot.header("Understudy-Warning").orElseThrow()).contains("1 of the calls");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"/__admin/requests/reset", "/__admin/reset"})
  void aRecordingCountsItsLossesEvenIfTheJournalWasEmptiedMeanwhile(String emptying) {
    try (Served proxy =
        new Served(
            Stubs.builder()
                .journalEntries(2)
                .fallback(request -> completedFuture(Response.of(200))))) {
      Stream.of("/1", "/2", "/3").forEach(proxy::get);
      proxy.post("/__admin/recordings/start", "{}");
      proxy.post(emptying, "");
      Stream.of("/a", "/b", "/c").forEach(proxy::get);
      assertThat(proxy.post("/__admin/recordings/stop", "").header("Understudy-Warning"))
          .hasValueSatisfying(warning -> assertThat(warning).contains("dropped 1 older call"));
    }
  }

  @Test
  void aSnapshotKeepsJsonAsTextSoThatManyAnswersFit() throws Exception {
    String list = "[" + "{\"n\":1},".repeat(2000) + "0]";
    try (Served proxy =
        new Served(
            Stubs.builder()
                .limits(Limits.defaults().with(Limit.BUFFERED_TOTAL, 1 << 20))
                .fallback(
                    request ->
                        completedFuture(Response.ok(Body.text(list, "application/json")))))) {
      for (int i = 0; i < 20; i++) {
        proxy.get("/" + i);
        next(proxy.finished);
      }
      Response made = proxy.post("/__admin/recordings/snapshot", "{'persist': false}");
      assertThat(made.header("Understudy-Warning")).isEmpty();
      assertThat(proxy.json("/__admin/mappings").get("mappings").items())
          .hasSize(20)
          .allSatisfy(stub -> assertThat(stub.get("response").get("body").text()).isEqualTo(list));
    }
  }

  @Test
  void theVersionIsTheReleases() {
    try (Served served = new Served()) {
      String version = served.json("/__admin/version").get("version").text();
      assertThat(version).containsPattern("^\\d+\\.\\d+\\.\\d+");
      assertThat(served.json("/__admin/har").get("log").get("creator").get("version").text())
          .isEqualTo(version);
    }
  }
}
