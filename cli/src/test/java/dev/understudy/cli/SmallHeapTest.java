package dev.understudy.cli;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Call;
import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Response;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.server.Server;
import java.io.ByteArrayInputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * On a 64 MiB heap, input past each limit is refused by name, a full journal can be read, and the
 * server keeps serving.
 */
@Tag("slow")
class SmallHeapTest {
  private static final String STUBS =
      """
      {'mappings': [
        {'request': {'url': '/ok'}, 'response': {'body': 'ok'}},
        {'request': {'url': '/page'}, 'response': {'body': 'PAGE'}},
        {'request': {'url': '/text', 'bodyPatterns': [{'contains': 'x'}]}, 'response': {}},
        {'request': {'url': '/json', 'bodyPatterns': [{'matchesJsonPath': '$.a'}]}, 'response': {}},
        {'request': {'url': '/xml', 'bodyPatterns': [{'matchesXPath': '/a'}]}, 'response': {}},
        {'request': {'url': '/form', 'formParameters': {'a': {'equalTo': 'b'}}}, 'response': {}},
        {'request': {'url': '/parts', 'multipartPatterns': [{'bodyPatterns': [{'equalTo': 'b'}]}]}, 'response': {}},
        {'request': {'url': '/regex', 'bodyPatterns': [{'matches': '(.*a){25}b'}]}, 'response': {}},
        {'request': {'url': '/loop'}, 'response': {'transformers': ['response-template'],
          'body': '{{#each (range 1 2000)}}{{#each (range 1 2000)}}{{/each}}{{/each}}'}}]}
      """;

  @TempDir static Path folder;
  private static Cli cli;
  private static Client client;

  @BeforeAll
  static void start() throws Exception {
    Files.writeString(
        Files.createDirectory(folder.resolve("mappings")).resolve("all.json"),
        STUBS.replace("PAGE", "p".repeat(100_000)));
    cli =
        Cli.server(
            List.of("-Xmx64m", "-XX:MaxDirectMemorySize=64m", "-XX:+ExitOnOutOfMemoryError"),
            Map.of(),
            "serve",
            folder,
            "--limit",
            "multipart-parts=10");
    client = Client.create();
  }

  @AfterAll
  static void stop() {
    client.close();
    cli.close();
  }

  @AfterEach
  void theServerKeepsServing() {
    assertThat(client.url(cli.url() + "/ok").get().join().body().text()).isEqualTo("ok");
    post("/__admin/reset", Body.empty()).execute("POST").join();
  }

  private static Call post(String path, Body body) {
    return client.url(cli.url() + path).body(body);
  }

  private static void assertRefused(Call call, String limit) {
    Response response = call.execute("POST").join();
    assertThat(response.body().text()).contains(limit + " limit");
    assertThat(response.status()).isGreaterThanOrEqualTo(400);
  }

  private static Body endless(int size) {
    return Body.stream(new ByteArrayInputStream(new byte[size]));
  }

  @Test
  void theStartLineAndHeaders() {
    assertRefused(post("/" + "a".repeat(100_000), Body.empty()), "start-line");
    assertRefused(post("/ok", Body.empty()).header("X", "a".repeat(200_000)), "headers");
  }

  @Test
  void aBodyThatHasToBeBuffered() {
    assertRefused(post("/text", Body.wrap(new byte[40 << 20])), "buffered-body");
    assertRefused(post("/text", endless(100 << 20)), "buffered-body");
  }

  @Test
  void manyOversizedBodiesAtOnce() {
    byte[] bytes = new byte[20 << 20];
    List<CompletableFuture<Response>> calls =
        IntStream.range(0, 12)
            .mapToObj(
                i -> post("/text", Body.stream(new ByteArrayInputStream(bytes))).execute("POST"))
            .toList();
    assertThat(calls).allSatisfy(call -> assertThat(call.join().body().text()).contains(" limit"));
  }

  @Test
  void aBodyThatExpands() {
    byte[] bomb = ContentCodings.encode(endless(100 << 20), List.of("gzip")).bytes();
    assertRefused(
        post("/text", Body.wrap(bomb)).header("Content-Encoding", "gzip"), "decompressed-body");
  }

  @Test
  void nesting() {
    assertRefused(post("/json", Body.text("[".repeat(1_000_000), "application/json")), "nesting");
    assertRefused(post("/xml", Body.text("<a>".repeat(1_000_000), "text/xml")), "nesting");
  }

  @Test
  void fieldsAndParts() {
    assertRefused(
        post("/form", Body.text("c&".repeat(1_000_000), "application/x-www-form-urlencoded")),
        "form-fields");
    assertRefused(
        post(
            "/parts",
            Body.text("--b\r\n\r\n\r\n".repeat(11) + "--b--", "multipart/mixed; boundary=b")),
        "multipart-parts");
  }

  @Test
  void regexAndTemplateWork() {
    assertRefused(post("/regex", Body.text("a".repeat(60))), "regex-steps");
    assertRefused(post("/loop", Body.empty()), "template-steps");
  }

  private static void journalOnly(int times, Call call) {
    client.url(cli.url() + "/__admin/requests").delete().join();
    for (int i = 0; i < times; i++) {
      call.execute("POST").join();
    }
  }

  private static Call compressedText(String path, int kibibytes) {
    Body text = Body.text("\"tea\" for 3 €\n".repeat(kibibytes * 64));
    return post(path, Body.wrap(ContentCodings.encode(text, List.of("gzip")).bytes()))
        .header("Content-Encoding", "gzip");
  }

  private static String admin(String method, String path, String json) {
    Response response = post("/__admin" + path, Body.text(json)).method(method).stream().join();
    assertThat(response.status()).as(path).isLessThan(300);
    return response.body().withLimits(Limits.defaults().with(Limit.BUFFERED_BODY, 32 << 20)).text();
  }

  @Test
  void textThatFitsOnlyAsBytes() {
    assertRefused(compressedText("/text", 12_000), "buffered-total");
  }

  @ParameterizedTest
  @CsvSource({"900, true", "15000, false"})
  void everyViewOfACompressedUpload(int kibibytes, boolean listedAsText) {
    journalOnly(1, compressedText("/missing", kibibytes));
    String id = admin("GET", "/calls", "").replaceFirst("(?s).*?\"id\": \"(.*?)\".*", "$1");
    assertThat(
            List.of(
                admin("GET", "/requests", ""),
                admin("GET", "/requests/" + id, ""),
                admin("POST", "/requests/find", "{}"),
                admin("GET", "/requests/unmatched", ""),
                admin("GET", "/requests/unmatched/near-misses", ""),
                admin("POST", "/near-misses/request-pattern", "{'url': '/other'}"),
                admin("GET", "/har", "")))
        .allMatch(json -> json.contains("/missing") && json.contains("for 3 €") == listedAsText);
    assertThat(admin("GET", "/calls/" + id, "")).contains("\"nearest\"");
    assertThat(admin("GET", "/ui/calls/" + id, "")).contains("for 3 €", "\"clippedAt\"");
    assertThat(admin("POST", "/ui/calls/" + id + "/stub", "")).contains("\"matchesBody\": true");
  }

  @Test
  void bodiesThatAreManyTimesLongerAsJson() {
    String fields =
        IntStream.range(0, 45_000).mapToObj(i -> "f" + i + "=€").collect(Collectors.joining("&"));
    journalOnly(1, post("/ok", Body.text("€" + "\037".repeat(1_000_000))));
    post("/ok", Body.text(fields, "application/x-www-form-urlencoded")).execute("POST").join();
    for (String path : List.of("/requests", "/har")) {
      assertThat(admin("GET", path, "")).contains("€\\u001F", "f44999=€").endsWith("}\n");
    }
  }

  @Test
  void aSearchSaysWhichLimitKeptItFromABody() {
    journalOnly(1, compressedText("/ok", 15_000));
    assertRefused(
        post("/__admin/requests/count", Body.text("{'bodyPatterns': [{'contains': 'tea'}]}")),
        "decompressed-body");
  }

  @Test
  void aHarThatIsBiggerThanTheHeap() {
    journalOnly(700, post("/page", Body.empty()));
    Body har = client.url(cli.url() + "/__admin/har").stream().join().body();
    assertThat(har.fold(0L, (size, piece) -> size + piece.remaining()).join())
        .isGreaterThan(700 * 100_000L);
  }

  @Test
  void theNearMissesOfBodiesThatTogetherCouldNotBeParsed() {
    journalOnly(
        150, post("/json", Body.text("[" + "{\"b\":1},".repeat(5000) + "0]", "application/json")));
    Body misses =
        client.url(cli.url() + "/__admin/requests/unmatched/near-misses").stream().join().body();
    assertThat(misses.fold(0L, (size, piece) -> size + piece.remaining()).join())
        .isGreaterThan(150 * 3 * 40_000L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"/big", "/small"})
  void callsToStubsThatHaveSinceBeenReplaced(String called) {
    String stubs =
        """
        {'mappings': [
          {'id': '00000000-0000-0000-0000-000000000001', 'request': {'url': '/big'}, 'response': {'body': 'PAGE'}},
          {'id': '00000000-0000-0000-0000-000000000002', 'request': {'url': '/small',
            'headers': {'X': {'absent': true}}, 'bodyPatterns': [{'absent': true}]}}]}
        """
            .replace("PAGE", "p".repeat(400_000));
    for (int i = 0; i < 200; i++) {
      post("/__admin/mappings/import", Body.text(stubs)).execute("POST").join();
      assertThat(client.url(cli.url() + called).get().join().status()).isEqualTo(200);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'fixedDelayMilliseconds': 600000",
        "'fixedDelayMilliseconds': 600000, 'transformers': ['response-template'], 'body': '{{size (parseJson request.body)}}'",
        "'proxyBaseUrl': 'SILENT'"
      })
  void waitingCallsWhoseBodiesTogetherCouldNotBeParsed(String response) throws Exception {
    Body order = Body.text("[" + "{\"b\":1},".repeat(7000) + "0]", "application/json");
    List<CompletableFuture<Response>> calls = new ArrayList<>();
    try (ServerSocket silent = new ServerSocket(0, 100, InetAddress.getLoopbackAddress())) {
      String stub =
          "{'name': 'slow', 'priority': 1, 'request': {'url': '/slow', 'bodyPatterns': [{'matchesJsonPath': '$[0]'}]}, 'response': {"
              + response.replace("SILENT", "http://127.0.0.1:" + silent.getLocalPort())
              + "}}";
      post("/__admin/mappings", Body.text(stub)).execute("POST").join();
      while (calls.size() < 80) {
        calls.add(post("/slow", order).execute("POST"));
        while (hitsOfFirstStub() < calls.size()) {
          assertThat(calls).noneMatch(CompletableFuture::isDone);
        }
      }
    } finally {
      calls.forEach(call -> call.cancel(true));
    }
  }

  private static int hitsOfFirstStub() {
    Body list = client.url(cli.url() + "/__admin/stubs").get().join().body();
    return Integer.parseInt(list.text().replaceFirst("(?s).*?\"hits\": (\\d+).*", "$1"));
  }

  @Test
  void templateFilesThatTogetherCouldNotBeCompiled() throws Exception {
    String stub =
        "{'request': {'urlPath': '/file'}, 'response': {'bodyFileName': '{{request.query.n}}', 'transformers': ['response-template']}}";
    post("/__admin/mappings", Body.text(stub)).execute("POST").join();
    Path files = Files.createDirectories(folder.resolve("__files"));
    for (int n = 0; n < 200; n++) {
      // A file that has just been written is not cached.
      Files.setLastModifiedTime(
          Files.writeString(files.resolve("" + n), "{{a}} ".repeat(1500)), FileTime.fromMillis(0));
      assertThat(client.url(cli.url() + "/file?n=" + n).get().join().status()).isEqualTo(200);
    }
  }

  /** Compressed answers and the repeats of an answer are bigger as stubs. */
  @ParameterizedTest
  @CsvSource({"300, 300, 300", "410, 10, 400"})
  void aRecordingWhoseStubsWouldNotFit(int calls, int paths, int callsUntilChange) {
    List<byte[]> versions =
        Stream.of("{\"n\":1},", "{\"n\":2},")
            .map(item -> Body.text("[" + item.repeat(6000) + "0]"))
            .map(json -> ContentCodings.encode(json, List.of("gzip")).bytes())
            .toList();
    AtomicInteger answered = new AtomicInteger();
    Handler service =
        request -> {
          Body json = Body.wrap(versions.get(answered.getAndIncrement() / callsUntilChange));
          return completedFuture(
              Response.ok(json.withContentType("application/json"))
                  .withHeader("Content-Encoding", "gzip"));
        };
    try (Server target = Server.start(service)) {
      String spec =
          "{'targetBaseUrl': '" + target.url() + "', 'persist': false, 'outputFormat': 'ids'}";
      post("/__admin/recordings/start", Body.text(spec)).execute("POST").join();
      for (int i = 0; i < calls; i++) {
        client.url(cli.url() + "/users/" + i % paths).get().join();
      }
      Response stopped = post("/__admin/recordings/stop", Body.empty()).execute("POST").join();
      assertThat(stopped.header("Understudy-Warning").orElseThrow())
          .contains("calls were not recorded", "buffered-total");
      assertThat(client.url(cli.url() + "/users/0").get().join().body().text()).startsWith("[{");
    }
  }

  @Test
  void aCommandThatRunsOutOfMemorySaysWhatToDo(@TempDir Path other) throws Exception {
    Path har =
        Files.writeString(
            other.resolve("big.har"),
            "{\"log\": {\"entries\": [{\"comment\": \"" + "a".repeat(40 << 20) + "\"}]}}");
    assertThat(Cli.run(List.of("-Xmx32m"), 1, "import", har, other))
        .contains("Out of memory", "JAVA_OPTS=-Xmx")
        .doesNotContain("\tat ");
  }
}
