package dev.understudy.stubs;

import static dev.understudy.stubs.RecordingStudio.answer;
import static dev.understudy.stubs.RecordingStudio.call;
import static dev.understudy.stubs.RecordingStudio.everything;
import static dev.understudy.stubs.RecordingStudio.files;
import static dev.understudy.stubs.RecordingStudio.gzip;
import static dev.understudy.stubs.RecordingStudio.noise;
import static dev.understudy.stubs.RecordingStudio.post;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Form;
import dev.understudy.http.Headers;
import dev.understudy.http.Limits;
import dev.understudy.http.Multipart;
import dev.understudy.http.Part;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.stubs.internal.har.HarExport;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HarTest {
  private static final String PAGE =
      """
      {"request": {"method": "GET", "url": "https://shop.test/a b?x=1#top", "headers": [{"name": ":authority", "value": "shop.test"}, {"name": "accept", "value": "text/html"}]},
       "response": {"status": 200, "statusText": "", "headers": [{"name": ":status", "value": "200"}, {"name": "content-encoding", "value": "br"}, {"name": "content-length", "value": "99"},
         {"name": "set-cookie", "value": "a=hunter2\\nb=hunter2"}], "content": {"size": 5, "mimeType": "text/html", "text": "caf\u00e9"}}}""";

  @TempDir Path folder;
  @TempDir Path downloads;

  private Har.Report importing(byte[] har) throws IOException {
    Path file = Files.write(downloads.resolve("shop.har"), har);
    // docs:start har-import
    try (Recorder recorder = Recorder.builder(folder).refresh(true).build()) {
      return Har.importInto(file, recorder, host -> host.equals("shop.test"));
    }
    // docs:end har-import
  }

  private static String archive(String... entries) {
    return "{\"log\": {\"pages\": [{\"entries\": 1}],\r\n\"entries\": ["
        + String.join(",", entries)
        + "]}}";
  }

  private static String entry(String request, String response) {
    return ("{'request': {" + request + "}, 'response': {" + response + "}}").replace('\'', '"');
  }

  private static String get(String path, String response) {
    return entry("'method': 'GET', 'url': 'https://shop.test" + path + "'", response);
  }

  private Response replay(Request request) {
    try (Stubs stubs = Stubs.load(folder)) {
      return call(stubs, request);
    }
  }

  @ParameterizedTest
  @CsvSource({"UTF-8,false", "UTF-8,true", "UTF-16LE,true", "UTF-16BE,false", "windows-1252,false"})
  void importsWhatABrowserWritesInAnyEncoding(String charset, boolean marked) throws IOException {
    Har.Report report = importing(((marked ? "\uFEFF" : "") + archive(PAGE)).getBytes(charset));
    assertThat(report).hasToString("Imported 1 entry into 1 stub file, skipped 0");
    assertThat(report.warnings())
        .hasSize(charset.equals("windows-1252") ? 1 : 0)
        .allMatch(warning -> warning.contains("line 4") && warning.contains("Windows-1252"));

    Response page = replay(Request.get("/a%20b?x=1"));
    assertThat(page.body().text()).isEqualTo("caf\u00e9");
    assertThat(page.headers())
        .isEqualTo(
            Headers.of(
                "content-length",
                "5",
                "set-cookie",
                "a=REDACTED",
                "set-cookie",
                "b=REDACTED",
                "Content-Type",
                "text/html"));
    assertThat(replay(Request.get("/a%20b?x=1").withHeader("Accept", "text/html")).status())
        .isEqualTo(200);
  }

  @Test
  void aBodyThatTheExportHasDecodedLosesItsChecksums() throws IOException {
    String answer =
        "'status': 200, 'content': {'text': 'a'}, 'headers': [{'name': 'x-amz-crc32', 'value': '1'}";
    importing(
        archive(
                get("/plain", answer + "]"),
                get("/packed", answer + ", {'name': 'Content-Encoding', 'value': 'gzip'}]"))
            .getBytes(UTF_8));
    assertThat(replay(Request.get("/plain")).header("x-amz-crc32")).contains("1");
    Response packed = replay(Request.get("/packed"));
    assertThat(packed.body().text()).isEqualTo("a");
    assertThat(packed.header("x-amz-crc32")).isEmpty();
  }

  @Test
  void takesAStatusWithAPoint() throws IOException {
    importing(archive(get("/a", "'status': 201.0")).getBytes(UTF_8));
    assertThat(replay(Request.get("/a")).status()).isEqualTo(201);
  }

  @Test
  void readsEachFormOfBody() throws IOException {
    importing(
        archive(
                get("/logo", "'status': 200, 'content': {'encoding': 'base64', 'text': 'AAEC'}"),
                get(
                    "/latin",
                    "'status': 200, 'content': {'mimeType': 'text/plain; charset=iso-8859-1', 'text': '\u00e9'}"),
                entry(
                    "'method': 'POST', 'url': 'https://shop.test/login', 'postData': {'mimeType': 'application/x-www-form-urlencoded', 'params': [{'name': 'user', 'value': 'ann'}, {'name': 'password', 'value': 'hunter2'}]}",
                    "'status': 302, 'redirectURL': '/home'"),
                entry(
                    "'method': 'GET', 'url': 'https://shop.test/cached', 'headers': [{'name': 'If-None-Match', 'value': '1'}]",
                    "'status': 304, 'content': {'text': 'kept'}"))
            .getBytes(UTF_8));

    assertThat(replay(Request.get("/logo")).body().bytes()).containsExactly(0, 1, 2);
    assertThat(replay(Request.get("/latin")).body().bytes()).containsExactly(0xE9);
    assertThat(
            replay(Request.post("/login", Body.form(Form.of("user", "ann", "password", "x"))))
                .header("Location"))
        .contains("/home");
    assertThat(replay(Request.get("/cached")).body().text()).isEqualTo("kept");
    assertThat(replay(Request.get("/cached").withHeader("If-None-Match", "1")).status())
        .isEqualTo(304);
    assertThat(everything(folder)).doesNotContain("hunter2");
  }

  @Test
  void listsEachEntryThatItSkipsWithTheReason() throws IOException {
    Har.Report report =
        importing(
            archive(
                    get("/blocked?token=hunter2", "'status': 0, '_error': 'net::ERR_FAILED'"),
                    get("/gone", "'status': 200, 'content': {'size': 9}"),
                    get("/ws", "'status': 101"),
                    entry("'method': 'GET', 'url': 'https://ads.test/'", "'status': 200"),
                    entry("'method': 'GET', 'url': 'data:,x'", "'status': 200"),
                    get("/bad", "'status': 200, 'content': {'encoding': 'base64', 'text': '!'}"),
                    "7",
                    PAGE)
                .getBytes(UTF_8));

    assertThat(report.imported()).isEqualTo(1);
    assertThat(report.skipped())
        .hasSize(7)
        .startsWith(
            "entry 1, GET https://shop.test/blocked?token=***: it got no answer (net::ERR_FAILED)",
            "entry 2, GET https://shop.test/gone: the export lacks the answer's body; export with content",
            "entry 3, GET https://shop.test/ws: status 101 switches protocols or is no final answer",
            "entry 4, GET https://ads.test/: its host was not chosen",
            "entry 5, GET data:,x: it is not an HTTP URL",
            "entry 6, GET https://shop.test/bad: a body that it calls base64 is not");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
          'status': 200, 'content': {'size': -1}; lacks the answer's body
          'status': 200, 'content': {'size': 0}, '_error': 'net::ERR_ABORTED'; lacks the answer's body
          'status': 200, 'content': {}, '_failureText': 'net::ERR_ABORTED'; lacks the answer's body
          'status': 200, 'content': {'size': 2000000, 'text': 'MIB'}; cuts its body at 1 MiB
          'status': 200, 'content': {'text': 'MIB'}, 'headers': [{'name': 'Content-Length', 'value': '2000000'}]; cuts its body at 1 MiB
          'status': 307, 'headers': [{'name': 'Non-Authoritative-Reason', 'value': 'HSTS'}]; the browser made this redirect
          """)
  void anAnswerThatTheServiceDidNotGiveIsSkipped(String response, String reason)
      throws IOException {
    String entry = get("/a", response.replace("MIB", "- ".repeat(1 << 19)));
    assertThat(importing(archive(entry).getBytes(UTF_8)).skipped())
        .singleElement()
        .asString()
        .contains(reason);
  }

  @Test
  void aBodyThatIsKnownToBeEmptyOrWholeIsImported() throws IOException {
    String whole = "'content': {'size': 1048576, 'text': '" + "- ".repeat(1 << 19) + "'}";
    String har =
        archive(
            get("/a", "'status': 200, 'content': {'size': -1, 'text': ''}"),
            get("/b", "'status': 200, 'content': {'size': 0}, '_error': null"),
            get("/c", "'status': 204, 'content': {'size': -1}, '_error': 'net::ERR_ABORTED'"),
            get("/d", "'status': 200, " + whole));
    assertThat(importing(har.getBytes(UTF_8)).imported()).isEqualTo(4);
  }

  @Test
  void importingTwiceChangesNothing() throws IOException {
    byte[] har = archive(PAGE, PAGE, PAGE.replace("caf", "th")).getBytes(UTF_8);
    assertThat(importing(har).files()).hasSize(2);
    String first = everything(folder);

    importing(har);
    assertThat(everything(folder)).isEqualTo(first);
  }

  @Test
  void refusesAFileThatIsNoArchiveBeforeSavingAnything() throws IOException {
    String whole = archive(PAGE, PAGE);
    for (String text :
        List.of(
            "",
            "[]",
            "{\"log\":{}}",
            "<html>",
            whole.substring(0, whole.length() - 20),
            whole.substring(0, whole.length() - 3))) {
      assertThatThrownBy(() -> importing(text.getBytes(UTF_8)))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("shop.har is not a HAR file");
    }
    assertThat(files(folder)).isEmpty();
  }

  @Test
  void exportsEveryRequiredFieldWithoutSecretsAndImportsItAgain() throws IOException {
    Request login =
        post(
                "https://shop.test/login?api_key=hunter2",
                "application/json",
                "{\"password\":\"hunter2\"}")
            .withHeader("Cookie", "a=hunter2");
    Response granted =
        answer("application/json", gzip("{\"token\":\"hunter2\"}".getBytes(UTF_8)))
            .withHeader("Content-Encoding", "gzip");
    StringBuilder text = new StringBuilder();
    HarExport.pieces(
            Stream.of(
                new HarExport.Entry(Instant.EPOCH, Duration.ofMillis(7), login, granted, null),
                new HarExport.Entry(
                    Instant.EPOCH,
                    Duration.ZERO,
                    Request.get("https://shop.test/logo"),
                    answer("image/png", noise(99, 1)),
                    null),
                new HarExport.Entry(
                    Instant.EPOCH,
                    Duration.ZERO,
                    Request.get("https://shop.test/lost"),
                    null,
                    "cancelled")),
            SecretNames.DEFAULT)
        .forEachRemaining(text::append);
    String har = text.toString();

    assertThat(har).doesNotContain("hunter2");
    DefinitionNode log = DefinitionNode.of(Json.readStrict(har, Limits.defaults())).get("log");
    assertThat(log.get("version").text()).isEqualTo("1.2");
    assertThat(log.get("creator").map()).containsKeys("name", "version");
    assertThat(log.get("entries").items())
        .hasSize(3)
        .allSatisfy(
            entry -> {
              assertThat(entry.map()).containsKeys("startedDateTime", "time", "cache");
              assertThat(entry.get("timings").map()).containsKeys("send", "wait", "receive");
              assertThat(entry.get("request").map())
                  .containsKeys(
                      "method",
                      "url",
                      "httpVersion",
                      "cookies",
                      "headers",
                      "queryString",
                      "headersSize",
                      "bodySize");
              assertThat(entry.get("response").map())
                  .containsKeys(
                      "status",
                      "statusText",
                      "httpVersion",
                      "cookies",
                      "headers",
                      "redirectURL",
                      "headersSize",
                      "bodySize");
              assertThat(entry.get("response").get("content").map())
                  .containsKeys("size", "mimeType");
            });

    assertThat(importing(har.getBytes(UTF_8)).imported()).isEqualTo(2);
    assertThat(replay(login).body().text()).isEqualTo("{\"token\":\"REDACTED\"}");
    assertThat(replay(Request.get("/logo")).body().bytes()).isEqualTo(noise(99, 1));
  }

  private static String posted(String path, String data) {
    return entry(
        "'method': 'POST', 'url': 'https://shop.test" + path + "', " + data, "'status': 201");
  }

  @Test
  void aSanitisedExportAnswersCallersWithCredentials() throws IOException {
    String me = get("/me", "'status': 200, 'headers': [{'name': 'Vary', 'value': 'Cookie'}]");
    Request signedIn =
        Request.get("/me").withHeader("Authorization", "Bearer abc").withHeader("Cookie", "a=b");
    importing(
        archive(
                me,
                entry(
                    "'method': 'GET', 'url': 'https://shop.test/other', 'headers': [{'name': 'cookie', 'value': 'a=b'}]",
                    "'status': 200"))
            .getBytes(UTF_8));
    assertThat(replay(signedIn).status()).isEqualTo(404);

    folder = downloads.resolve("second");
    importing(archive(get("/me", "'status': 401"), me).getBytes(UTF_8));
    assertThat(replay(signedIn).status()).isEqualTo(200);
    assertThat(replay(Request.get("/me")).status()).isEqualTo(401);
  }

  @Test
  void bodiesBesideTheArchiveAreReadAndNoOthers() throws IOException {
    Files.writeString(downloads.resolve("1f.json"), "[1]");
    Path outside = Files.writeString(folder.resolve("private.txt"), "private");
    Har.Report report =
        importing(
            archive(
                    get("/a", "'status': 200, 'content': {'size': 3, '_file': '1f.json'}"),
                    posted(
                        "/b",
                        "'postData': {'mimeType': 'application/json', 'text': '', '_file': '1f.json'}"),
                    get(
                        "/c",
                        "'status': 200, 'content': {'_file': '../"
                            + folder.getFileName()
                            + "/"
                            + outside.getFileName()
                            + "'}"),
                    get("/d", "'status': 200, 'content': {'_file': 'gone.json'}"))
                .getBytes(UTF_8));
    assertThat(replay(Request.get("/a")).body().text()).isEqualTo("[1]");
    assertThat(replay(Request.post("/b", Body.text("[1]", "application/json"))).status())
        .isEqualTo(201);
    assertThat(report.skipped())
        .satisfiesExactly(
            line -> assertThat(line).contains("outside the archive's folder"),
            line -> assertThat(line).contains("gone.json cannot be read"));
  }

  @ParameterizedTest
  @CsvSource({"gzip,true", "deflate,true", "gzip,false"})
  void pollysPiecesAreJoinedAndDecompressed(String coding, boolean base64) throws IOException {
    byte[] sent = ContentCodings.encode(Body.text("leek"), List.of(coding)).bytes();
    List<String> pieces =
        Stream.of(Arrays.copyOf(sent, 4), Arrays.copyOfRange(sent, 4, sent.length))
            .map(
                piece ->
                    "\\'"
                        + (base64
                            ? Base64.getEncoder().encodeToString(piece)
                            : HexFormat.of().formatHex(piece))
                        + "\\'")
            .toList();
    importing(
        archive(
                get(
                    "/a",
                    "'status': 200, 'headers': [{'name': 'content-encoding', 'value': '%s'}], 'content': {%s, 'text': '%s'}"
                        .formatted(
                            coding, base64 ? "'encoding': 'base64'" : "'_isBinary': true", pieces)))
            .getBytes(UTF_8));
    assertThat(replay(Request.get("/a")).body().text()).isEqualTo("leek");
  }

  @ParameterizedTest
  @CsvSource({
    "a%40b,-1,a%40b",
    "a@b,-1,a%40b",
    "100%,-1,100%25",
    "a+b,6,a+b",
    "a+b,8,a%2Bb",
    "a%40b,10,a%2540b"
  })
  void formParametersAreEncodedOnce(String listed, int size, String sent) throws IOException {
    String type = "application/x-www-form-urlencoded";
    importing(
        archive(
                posted(
                    "/a",
                    "'bodySize': %d, 'postData': {'mimeType': '%s', 'params': [{'name': 'to', 'value': '%s'}]}"
                        .formatted(size, type, listed)))
            .getBytes(UTF_8));
    assertThat(replay(Request.post("/a", Body.text("to=" + sent, type))).status()).isEqualTo(201);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      'text': '--cut\\r\\nContent-Disposition: form-data; name=\\'photo\\'; filename=\\'a.png\\'\\r\\nContent-Type: image/png\\r\\n\\r\\n\\r\\n--cut--\\r\\n'
      'params': [{'name': 'photo', 'fileName': 'a.png', 'contentType': 'image/png'}]
      'params': [{'name': 'photo', 'value': '(binary)'}]
      """)
  void anUploadWithoutItsContentTakesAnyAndSaysSo(String data) throws IOException {
    Har.Report report =
        importing(
            archive(
                    posted(
                        "/a",
                        "'postData': {'mimeType': 'multipart/form-data; boundary=cut', "
                            + data
                            + "}"))
                .getBytes(UTF_8));
    assertThat(report.warnings()).singleElement().asString().contains("entry 1", "any content");
    Body photo = Body.bytes(new byte[] {-119, 'P', '\r', '\n', 0}).withContentType("image/png");
    assertThat(
            replay(
                    Request.post(
                        "/a", Body.multipart(Multipart.of(Part.file("photo", "a.png", photo)))))
                .status())
        .isEqualTo(201);
    assertThat(
            replay(
                    Request.post(
                        "/a", Body.multipart(Multipart.of(Part.file("other", "a.png", photo)))))
                .status())
        .isEqualTo(404);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      application/xml | <?xml version='1.0' encoding='NAME'?><a>\u00e5</a> | ISO-8859-1
      application/xml | <?xml version='1.0' encoding='NAME'?><a>\u20ac</a> | UTF-8
      text/html | <html><meta charset='NAME'>\u00e5 | ISO-8859-1
      """)
  void textIsServedInTheCharsetThatItDeclares(String type, String text, String charset)
      throws IOException {
    String escaped = text.replace("NAME", "ISO-8859-1").replace("'", "\\'");
    importing(
        archive(
                get(
                    "/a",
                    "'status': 200, 'content': {'mimeType': '"
                        + type
                        + "', 'text': '"
                        + escaped
                        + "'}"))
            .getBytes(UTF_8));
    assertThat(replay(Request.get("/a")).body().bytes())
        .isEqualTo(text.replace("NAME", charset).replace('\'', '"').getBytes(charset));
  }

  @Test
  void aZippedArchiveIsRefusedWithAdvice() {
    assertThatThrownBy(() -> importing(new byte[] {'P', 'K', 3, 4, 20}))
        .hasMessageContaining("unpack it");
  }
}
