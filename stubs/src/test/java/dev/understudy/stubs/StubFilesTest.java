package dev.understudy.stubs;

import static dev.understudy.stubs.Served.next;
import static dev.understudy.stubs.Served.stub;
import static dev.understudy.stubs.Served.write;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StubFilesTest {
  @TempDir Path root;
  @TempDir Path outside;

  private Served serve() {
    return new Served(Stubs.builder().root(root).watch(false));
  }

  @Test
  void theLowestPriorityWinsThenTheLaterFileThenTheLaterStubAndAddedOnesLast() throws Exception {
    write(
        root,
        "mappings/a.json",
        "{'mappings': ["
            + stub("/x", "a1")
            + ","
            + stub("/y", "a2")
            + ","
            + stub("/y", "a3")
            + ", {'priority': 1, 'request': {'urlPattern': '/z.*'}, 'response': {'body': 'urgent'}}]}");
    write(root, "mappings/deep/b.yaml", "request:\n  url: /x\nresponse:\n  body: b\n");
    write(root, "mappings/z.json", stub("/z", "z"));
    write(root, "mappings/notes.txt", "not a stub");
    write(root, "mappings/.half.json", "{");
    try (Served served = serve()) {
      assertThat(Stream.of("/x", "/y", "/z").map(served::text))
          .containsExactly("b", "a3", "urgent");
      served.stubs.add(stub("/x", "added"));
      write(root, "mappings/zz.json", stub("/x", "new file"));
      served.stubs.reload();
      assertThat(served.text("/x")).isEqualTo("added");
      served.stubs.reset();
      assertThat(served.text("/x")).isEqualTo("new file");
      assertThat(served.problems).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "windows-1252,false"
  })
  void aFileInAnotherEncodingWithWindowsLineEndsAnswersTheSame(String charset, boolean mark)
      throws Exception {
    String start = mark ? "\uFEFF" : "";
    write(
        root,
        "mappings/a.json",
        (start
                + "{\r\n// note\r\n\"request\": {\"url\": \"/a\"},\r\n\"response\": {\"body\": \"café\"}}\r\n")
            .getBytes(charset));
    write(
        root,
        "mappings/b.yml",
        (start + "request:\r\n  url: /b\r\nresponse:\r\n  body: |\r\n    café\r\n    two\r\n")
            .getBytes(charset));
    try (Served served = serve()) {
      assertThat(served.text("/a")).isEqualTo("café");
      assertThat(served.text("/b")).isEqualTo("café\ntwo\n");
      assertThat(served.problems)
          .hasSize(charset.equals("windows-1252") ? 2 : 0)
          .allMatch(problem -> problem.contains("read as Windows-1252"));
    }
  }

  @Test
  void aBrokenFileIsReportedWithPathLineAndCauseWhileTheRestServes() throws Exception {
    write(root, "mappings/good.json", stub("/good", "ok"));
    write(root, "mappings/typo.json", "{\n\"response\": {\n\"bodyFilename\": \"a\"}}");
    write(root, "mappings/future.json", "{\"metadata\": {\"understudy\": {\"version\": 3}}}");
    write(
        root,
        "mappings/plugin.json",
        "{'request': {'url': '/p'}, 'response': {'body': 'plain', 'transformers': ['shout']}}");
    try (Served served = serve()) {
      assertThat(served.text("/good")).isEqualTo("ok");
      assertThat(served.text("/p")).isEqualTo("plain");
      assertThat(served.stubs.problems())
          .containsExactlyElementsOf(served.problems)
          .satisfiesExactly(
              future -> assertThat(future).contains("future.json", "a later Understudy", "Upgrade"),
              plugin -> assertThat(plugin).contains("plugin.json", "no transformer 'shout'"),
              typo ->
                  assertThat(typo)
                      .contains(
                          root.resolve("mappings/typo.json").toString(), "line 3", "bodyFileName"));
    }
  }

  @Test
  void editsTakeEffectByThemselvesAndABrokenOneKeepsTheLastGoodVersion() throws Exception {
    try (Served served = new Served(Stubs.builder().root(root))) {
      Path file = write(root, "mappings/new/a.json", stub("/a", "one"));
      next(served.reloads);
      assertThat(served.text("/a")).isEqualTo("one");
      write(root, "mappings/new/a.json", "{\n\"request\": ");
      assertThat(next(served.problems)).contains("a.json", "line 2", "last good version");
      assertThat(served.text("/a")).isEqualTo("one");
      write(root, "mappings/new/a.json", stub("/a", "two"));
      next(served.reloads);
      assertThat(served.text("/a")).isEqualTo("two");
      assertThat(served.stubs.problems()).isEmpty();
      Files.delete(file);
      next(served.reloads);
      assertThat(served.get("/a").status()).isEqualTo(404);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
          mappings; {'metadata': {'understudy': {'event': []}}}; did you mean 'events'
          mappings; {'metadata': {'understudy': {'events': [], 'keep_open': true}}}; did you mean 'keepOpen'
          mappings; {'metadata': {'understudy': {'trailer': {}, 'mine': 1}}}; did you mean 'trailers'
          mappings; {'metadata': {'understudy': {'keepOpen': true}}}; ignored without events
          message-mappings; {'trigger': {'type': 'open'}, 'actions': [{'type': 'send', 'message': {'body': {'data': 'a', 'base64Data': 'Yg=='}}}]}; only the first is sent
          """)
  void aKeyThatHasNoEffectIsReported(String folder, String stub, String warning) throws Exception {
    write(root, folder + "/a.json", stub);
    try (Served served = serve()) {
      assertThat(served.problems).singleElement().asString().contains("a.json", warning);
    }
  }

  @Test
  void anEditThatKeepsTheSizeAndTheTimeIsNoticed() throws Exception {
    try (Served served = serve()) {
      // Written after the start, since only a file that is new when read can be edited unseen.
      Path file = write(root, "mappings/a.json", stub("/a", "one"));
      served.stubs.reload();
      FileTime time = Files.getLastModifiedTime(file);
      Files.setLastModifiedTime(Files.writeString(file, stub("/a", "two")), time);
      served.stubs.reload();
      assertThat(served.text("/a")).isEqualTo("two");
    }
  }

  @Test
  void aRenamedFileKeepsItsIdAndACopiedOneIsReportedButServed() throws Exception {
    String withId = "{'id': '8c5db8b0-2db4-4ad7-a99f-38c9b00da3f7', 'request': {'url': '/%s'}}";
    Path file = write(root, "mappings/z.json", withId.formatted("a"));
    try (Served served = serve()) {
      Files.move(file, file.resolveSibling("a.json"));
      served.stubs.reload();
      assertThat(served.problems).isEmpty();
      write(root, "mappings/copy.json", withId.formatted("b"));
      served.stubs.reload();
      assertThat(next(served.problems)).contains("copy.json", "also used in mappings/a.json");
      assertThat(Stream.of("/a", "/b").map(path -> served.get(path).status()))
          .containsExactly(200, 200);
    }
  }

  @Test
  void whileRecordingOnlyTheInitialStubsAnswerAndWhenRefreshingNone() throws Exception {
    write(root, "mappings/a.json", stub("/a", "stub"));
    Handler real = request -> completedFuture(Response.ok(Body.text("real")));
    try (Served served = new Served(Stubs.builder().root(root).fallback(real).onlyInitialStubs());
        Served refreshing =
            new Served(Stubs.builder().root(root).fallback(real).ignoreStubFiles())) {
      write(root, "mappings/b.json", stub("/b", "stub"));
      served.stubs.reset();
      assertThat(List.of(served.text("/a"), served.text("/b"), refreshing.text("/a")))
          .containsExactly("stub", "real", "real");
    }
  }

  @Test
  void aBodyFileShowsEachEditInTheNextAnswer() throws Exception {
    Path file =
        Files.setLastModifiedTime(write(root, "__files/a.txt", "one"), FileTime.fromMillis(0));
    try (Served served = serve()) {
      served.stubs.add("{'response': {'bodyFileName': 'a.txt'}}");
      assertThat(served.text("/") + served.text("/")).isEqualTo("oneone");
      Files.writeString(file, "two");
      assertThat(served.text("/")).isEqualTo("two");
      Files.delete(file);
      assertThat(served.get("/").status()).isEqualTo(500);
      assertThat(served.text("/")).contains("no body file __files/a.txt");
    }
  }

  @Test
  void aBigBodyFileIsStreamedEvenUnderGlobalTemplating() throws Exception {
    byte[] bytes = new byte[3 << 20];
    new Random(1).nextBytes(bytes);
    write(root, "__files/big.bin", bytes);
    try (Stubs stubs =
        Stubs.builder()
            .root(root)
            .globalTemplating(true)
            .limits(Limits.defaults().with(Limit.BUFFERED_BODY, 1 << 20))
            .build()) {
      stubs.add("{'response': {'bodyFileName': 'big.bin'}}");
      Body body = stubs.handle(Request.get("/a")).toCompletableFuture().get().body();
      assertThat(body.isBuffered()).isFalse();
      assertThat(body.bytes()).isEqualTo(bytes);
    }
  }

  @Test
  void aBigBodyFileIsATemplateOnlyIfItIsTextWithBraces() throws Exception {
    String padding = "x".repeat(5 * 65_536 - 1);
    write(root, "__files/text", padding + "{{request.method}}");
    write(root, "__files/binary", "\1" + padding + "{{request.method}}");
    try (Served served = new Served(Stubs.builder().root(root).globalTemplating(true))) {
      served.stubs.add("{'response': {'bodyFileName': '{{request.path}}'}}");
      assertThat(served.text("/text").substring(padding.length())).isEqualTo("GET");
      assertThat(served.text("/binary").substring(padding.length()))
          .isEqualTo("x{{request.method}}");
    }
  }

  @Test
  void aTemplatedBodyFileKeepsItsEncodingAndRequestDataStaysText() throws Exception {
    write(root, "__files/latin.txt", "café {{request.query.q}}".getBytes(ISO_8859_1));
    try (Served served = serve()) {
      served.stubs.add(
          "{'response': {'bodyFileName': '{{request.pathSegments.[0]}}.txt', 'transformers': ['response-template']}}");
      assertThat(served.get("/latin?q=%7B%7Bnow%7D%7D").body().bytes())
          .isEqualTo("café {{now}}".getBytes(ISO_8859_1));
    }
  }

  @Test
  void nothingOutsideTheRootIsReadByNameLinkOrTemplate() throws Exception {
    Path secret = write(outside, "secret.json", stub("/secret", "hidden-text"));
    write(root, "private.txt", "hidden-text");
    write(root, "__files/inside.txt", "inside");
    Files.createDirectory(root.resolve("mappings"));
    Files.createSymbolicLink(root.resolve("mappings/link.json"), secret);
    Files.createSymbolicLink(root.resolve("mappings/loop"), root.resolve("mappings"));
    Files.createSymbolicLink(root.resolve("__files/link.txt"), secret);
    Files.createSymbolicLink(root.resolve("__files/folder"), outside);
    Files.createSymbolicLink(root.resolve("__files/alias.txt"), root.resolve("__files/inside.txt"));
    try (Served served = serve()) {
      assertThat(next(served.problems)).contains("link.json", "leads out of the root");
      served.stubs.add(
          "{'request': {'urlPath': '/f'}, 'response': {'bodyFileName': '{{request.query.n}}', 'transformers': ['response-template']}}");
      assertThat(served.text("/f?n=alias.txt")).isEqualTo("inside");
      for (String name :
          List.of(
              "../private.txt",
              "..%5Cprivate.txt",
              "%2E%2E/private.txt",
              "link.txt",
              "folder/secret.json",
              secret.toString(),
              "../../" + outside.getFileName() + "/secret.json",
              "a%00b")) {
        for (String target : List.of("/f?n=" + name, "/" + name, "/__admin/files/" + name)) {
          assertThat(served.raw("GET " + target))
              .as(target)
              .doesNotStartWith("HTTP/1.1 200")
              .doesNotContain("hidden-text");
        }
      }
      assertThat(served.call("PUT", "/__admin/files/folder/new.txt", "x").status()).isEqualTo(422);
      assertThat(served.call("DELETE", "/__admin/files/folder/secret.json", "").status())
          .isEqualTo(422);
      assertThat(served.raw("PUT /__admin/files/../new.txt", "Content-Length: 0"))
          .startsWith("HTTP/1.1 422");
      assertThat(outside.toFile().list()).containsExactly("secret.json");
    }
  }

  @Test
  void anUnmatchedGetFallsBackToAFile() throws Exception {
    write(root, "__files/site/index.html", "<p>");
    write(root, "__files/.env", "hidden");
    try (Served served = serve()) {
      assertThat(served.get("/site/").header("Content-Type").orElseThrow()).startsWith("text/html");
      assertThat(served.text("/site/index.html")).isEqualTo("<p>");
      assertThat(served.raw("GET /site")).contains("302", "Location: /site/");
      assertThat(served.post("/site/index.html", "").status()).isEqualTo(404);
      assertThat(served.get("/.env").status()).isEqualTo(404);
    }
  }

  @Test
  void aMissingRootIsRefusedByName() {
    assertThatThrownBy(() -> Stubs.load(root.resolve("nope")))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("no folder")
        .hasMessageContaining("nope");
  }

  @Test
  void aStrayByteSpoilsOneCharacterAndItsLineIsNamed() throws Exception {
    String padding = "/* " + "é".repeat(5000) + " */\n";
    byte[] file = (padding + stub("/a", "Zoë ~ café")).getBytes(UTF_8);
    file[new String(file, ISO_8859_1).indexOf('~')] = (byte) 0xE9;
    write(root, "mappings/a.json", file);
    try (Served served = serve()) {
      assertThat(served.text("/a")).isEqualTo("Zoë \uFFFD café");
      assertThat(served.stubs.problems()).isEmpty();
      assertThat(served.problems).singleElement().asString().contains("line 2", "not UTF-8");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "a.json | {'request': {'url': '/a',}} | a comma before }",
        "a.json | [{'request': {}},] | remove the last comma",
        "a.json | {'request': {'method': 'get'}} | 'get' does not match GET",
        "a.yaml | name: a~priority:\u00A01~request: {} | line 2 has a no-break space"
      })
  void aCommonSlipIsNamed(String name, String text, String cause) throws Exception {
    write(root, "mappings/" + name, text.replace('~', '\n'));
    try (Served served = serve()) {
      assertThat(served.stubs.problems()).singleElement().asString().contains(cause);
    }
  }
}
