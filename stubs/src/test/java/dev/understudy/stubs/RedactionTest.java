package dev.understudy.stubs;

import static dev.understudy.stubs.RecordingStudio.answer;
import static dev.understudy.stubs.RecordingStudio.call;
import static dev.understudy.stubs.RecordingStudio.everything;
import static dev.understudy.stubs.RecordingStudio.files;
import static dev.understudy.stubs.RecordingStudio.json;
import static dev.understudy.stubs.RecordingStudio.noise;
import static dev.understudy.stubs.RecordingStudio.post;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.testing.Feed;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RedactionTest {
  private static final String JSON = "application/json";
  private static final String XML = "application/xml";
  private static final String SECRET = "{\"password\":\"hunter2\"}";

  @TempDir Path folder;

  private Recording record(Redaction redaction, Request request, Response answer) {
    try (Recorder recorder =
        Recorder.builder(folder).redaction(redaction).listener(recording -> {}).build()) {
      return call(sent -> recorder.apply(sent, next -> completedFuture(answer)), request)
          .attribute(Recorder.RECORDING)
          .orElseThrow()
          .toCompletableFuture()
          .join();
    }
  }

  private byte[] stored(Response answer) throws IOException {
    Path file =
        record(Redaction.defaults(), Request.get("/").withHeader("Accept-Encoding", "*"), answer)
            .file()
            .orElseThrow();
    DefinitionNode response =
        DefinitionNode.of(Json.read(Files.readAllBytes(file), Limits.defaults())).get("response");
    return response.has("bodyFileName")
        ? Files.readAllBytes(folder.resolve("__files").resolve(response.get("bodyFileName").text()))
        : response.get("body").text(Json.write(response.get("jsonBody").value())).getBytes(UTF_8);
  }

  /** Each {@code hunter2} is a secret, and nothing else is. */
  static Stream<Arguments> bodies() {
    String filler = "x".repeat(70_000);
    return Stream.of(
        Arguments.of(
            JSON,
            "{ \"user\" : \"password\", \"Pass\\u0077ord\" :\n \"hunter2\", \"n\": 5.00, \"next_token\": \"a\" }"),
        Arguments.of(
            JSON,
            "[{\"a\":{\"credentials\":{\"id\":\"hunter2\",\"all\":[\"hunter2\",{\"x\":\"hunter2\"}],\"on\":true},\"b\":\"c\"}},{\"token\":null,\"d\":\"e\"}]"),
        Arguments.of(
            JSON,
            "{\"data\":\"{\\\"api_key\\\":\\\"hunter2\\\"}\",\"xml\":\"<pin>hunter2</pin>\"}"),
        Arguments.of(
            JSON,
            "{\"url\":\"http:\\/\\/a\\/?x=1\\u0026access_token=hunter2\\u0026y=2\",\"b\":\"/?token=hunter2\"}"),
        Arguments.of(
            JSON,
            "[{\"name\":\"password\",\"value\":\"hunter2\"},{\"name\":\"user\",\"value\":\"ann\"}]"),
        Arguments.of(
            JSON,
            "{\"query\":\"mutation { login(user: \\\"ann\\\", password: \\\"hunter2\\\") { token name } }\"}"),
        Arguments.of(
            JSON, "{\"a\":\"" + filler + "\",\"secret\":\"hunter2\",\"cut\":{\"secret\":\"hunter2"),
        Arguments.of(
            JSON,
            "{\"auth\":{\"type\":\"a\",\"id\":\"hunter2\",\"ttl\":[\"hunter2\"]},\"/db/password\":\"hunter2\"}"),
        Arguments.of(
            XML, "<auth><a>hunter2</a><Expiration>1</Expiration>hunter2<b>hunter2</b></auth>"),
        Arguments.of("text/plain", SECRET),
        Arguments.of("application/x-ndjson", SECRET + "\n" + SECRET + "\n"),
        Arguments.of(
            "application/x-www-form-urlencoded",
            "user=ann&user%5Bpassword%5D=hunter2&client_secret=hunter2&x=token"),
        Arguments.of("application/x-www-form-urlencoded", "next=%2Fa%3Ftoken%3Dhunter2&b=%2F"),
        Arguments.of(
            "text/plain", "oauth_token=hunter2&b=1 and password=hunter2\nUse <token> here"),
        Arguments.of(
            XML,
            "<?xml version='1.0'?><a xmlns:auth='urn:a' api-key = 'hunter2' b=\"x>y\"><w:Password Type='text'>hunter2</w:Password><token/><c>d</c></a>"),
        Arguments.of(
            XML,
            "<a><!-- it's <b> --><credentials>\n <id>hunter2</id><![CDATA[hunter2]]></credentials><entry key='api_key'>hunter2</entry><b>/?a=1&amp;sig=hunter2&amp;c=2</b></a>"),
        Arguments.of(
            XML,
            "<a><b>&lt;password&gt;hunter2&lt;/password&gt;</b><c><![CDATA["
                + SECRET
                + "]]></c></a>"),
        Arguments.of(
            XML,
            "<a big='"
                + filler
                + "' pwd='hunter2'>"
                + filler
                + "<![CDATA["
                + filler
                + "]]><secret>hunter2</secret><b>c</b></a>"),
        Arguments.of(
            XML,
            "<x:schema xmlns:x='urn:x'><x:element name='password'><x:maxLength value='8'/></x:element></x:schema>"),
        Arguments.of(
            "text/html",
            "<p>a < b <input name=\"csrf_token\" value=\"hunter2\"><input name=user value=ann><script>u='?token='+t</script>"),
        Arguments.of("text/javascript", "login({password: \"\" + field.value, token: next})"),
        Arguments.of(
            "text/event-stream",
            "event: token\ndata: "
                + SECRET
                + "\n\ndata: {\"token\":\ndata: \"hunter2\"}\n\ndata: <pin>hunter2</pin>\n\ndata: it's \"fine\n\ndata: "
                + SECRET
                + "\n\n"),
        Arguments.of(
            "multipart/mixed; boundary=b",
            "--b\r\nContent-Disposition: form-data; name=\"password\"\r\n\r\nhunter2\r\n--b\r\nContent-Type: application/json\r\n\r\n"
                + SECRET
                + "\r\n--b--\r\n"));
  }

  @ParameterizedTest(name = "{index}: {0}")
  @MethodSource("bodies")
  void replacesSecretsAndKeepsEveryOtherByte(String type, String body) throws IOException {
    assertThat(stored(answer(type, body.getBytes(UTF_8))))
        .asString(UTF_8)
        .isEqualTo(body.replace("hunter2", "REDACTED"));

    assertThat(record(Redaction.defaults(), post("/", type, body), Response.of(204)).problem())
        .isEmpty();
    assertThat(everything(folder)).doesNotContain("hunter2", "UNDERSTUDY0");
  }

  @Test
  void randomTextWithoutSecretsIsNeverChangedBesideOne() throws IOException {
    Random random = new Random(7);
    List<String> pieces =
        List.of(
            "<",
            ">",
            "</",
            "<a",
            " b=",
            "\"",
            "'",
            "{",
            "}",
            "[",
            "]",
            ":",
            ",",
            "\\",
            "&",
            "?",
            "=",
            "%2",
            "%41",
            "\n",
            "x",
            "<![CDATA[",
            "]]>",
            "<!--",
            "-->",
            "&lt;",
            "\u00e9",
            ";",
            "\\u0026");
    for (int i = 0; i < 120; i++) {
      String tail =
          random.ints(60, 0, pieces.size()).mapToObj(pieces::get).collect(Collectors.joining());
      List<String> start =
          List.of(
                  List.of(JSON, SECRET),
                  List.of(XML, "<pin>hunter2</pin>"),
                  List.of("text/event-stream", "data: " + SECRET),
                  List.of("application/x-www-form-urlencoded", "pin=hunter2&"))
              .get(i % 4);
      String body = start.get(1) + tail;
      assertThat(stored(answer(start.get(0), body.getBytes(UTF_8))))
          .asString(UTF_8)
          .isEqualTo(body.replace("hunter2", "REDACTED"));
    }
  }

  @Test
  void aSecretNumberStaysANumber() throws IOException {
    assertThat(stored(json("{\"pin\": 1234, \"n\": 1234}")))
        .asString()
        .isEqualTo("{\"pin\": 0, \"n\": 1234}");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"UTF-16LE", "UTF-16BE", "x-UTF-16LE-BOM", "UTF-32", "Shift_JIS", "IBM037"})
  void findsSecretsInAnyCharset(String name) throws IOException {
    Charset charset = Charset.forName(name);
    String body =
        "{\"a\":\"" + (name.equals("IBM037") ? "" : "\u8868") + "\",\"password\":\"hunter2\"}";
    String type = name.contains("16") ? JSON : JSON + "; charset=" + name;

    assertThat(stored(answer(type, body.getBytes(charset))))
        .isEqualTo(body.replace("hunter2", "REDACTED").getBytes(charset));
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "deflate", "br"})
  void findsSecretsInCompressedBodies(String coding) throws IOException {
    byte[] plain = SECRET.getBytes(UTF_8);
    ByteArrayOutputStream coded = new ByteArrayOutputStream();
    if (coding.equals("br")) {
      // One uncompressed meta-block and an empty last one (RFC 7932, section 9.2).
      int header = (plain.length - 1) << 4 | 1 << 20;
      coded.write(new byte[] {(byte) header, (byte) (header >> 8), (byte) (header >> 16)});
      coded.write(plain);
      coded.write(3);
    } else {
      try (OutputStream out =
          coding.equals("gzip") ? new GZIPOutputStream(coded) : new DeflaterOutputStream(coded)) {
        out.write(plain);
      }
    }
    assertThat(stored(answer(JSON, coded.toByteArray()).withHeader("Content-Encoding", coding)))
        .asString()
        .isEqualTo("{\"password\":\"REDACTED\"}");
    assertThat(everything(folder)).doesNotContain("Content-Encoding", "base64");
  }

  @Test
  void aBigBodyNeverLiesOnDiskWithItsSecrets() throws Exception {
    String half = (SECRET + "\n").repeat(30_000);
    Feed feed = new Feed();
    try (Recorder recorder = Recorder.into(folder)) {
      CompletableFuture<Response> whole =
          recorder
              .apply(Request.get("/"), request -> completedFuture(Response.ok(Body.stream(feed))))
              .thenCompose(Response::buffer)
              .toCompletableFuture();
      feed.send(half).send(half).send(" ").send(" ").send(" ").send(" ");
      assertThat(everything(folder)).hasSizeGreaterThan(half.length()).doesNotContain("hunter2");
      feed.end();
      assertThat(whole.get(30, TimeUnit.SECONDS).body().text()).isEqualTo(half + half + "    ");
    }
    assertThat(folder.resolve(files(folder).get(0)))
        .hasContent((half + half + "    ").replace("hunter2", "REDACTED"));
  }

  @Test
  void coversHeadersCookiesAndUrlsInThem() throws IOException {
    Request request =
        Request.get("/a;jsessionid=hunter2?user=ann&api_key=hunter2")
            .withHeader("X-Auth-Token", "hunter2")
            .withHeader("Cookie", "a=hunter2; sid=hunter2");
    record(
        Redaction.defaults(),
        request,
        Response.of(302)
            .withHeaders(
                Headers.of(
                    "Location",
                    "https://ann:hunter2@a.test/b?state=1#access_token=hunter2",
                    "Link",
                    "</b?sig=hunter2>; rel=next",
                    "Set-Cookie",
                    "a=hunter2; Path=/",
                    "Set-Cookie",
                    "gone=; Max-Age=0",
                    "X-Api-Key",
                    "hunter2",
                    "Vary",
                    "Cookie, X-Auth-Token")));

    assertThat(everything(folder))
        .doesNotContain("hunter2")
        .contains(
            "https://ann:REDACTED@a.test/b?state=1#access_token=REDACTED",
            "</b?sig=REDACTED>; rel=next",
            "a=REDACTED; Path=/",
            "gone=; Max-Age=0");
  }

  @Test
  void findsASecretThatTheServiceEchoesWithoutItsName() throws IOException {
    Request request =
        post("/a", JSON, "{\"password\":\"hunter2/body\"}")
            .withHeader("Cookie", "theme=standard; session=hunter2-cookie")
            .withHeader(
                "Authorization",
                "Basic " + Base64.getEncoder().encodeToString("ann:hunter2-basic".getBytes(UTF_8)));
    record(
        Redaction.defaults(),
        request,
        Response.ok(Body.text("hunter2-basic, hunter2%2Fbody, hunter2-cookie, standard"))
            .withHeader("X-Echo", "hunter2/body"));

    assertThat(everything(folder))
        .doesNotContain("hunter2")
        .contains("REDACTED, REDACTED, REDACTED, standard");
  }

  @Test
  void refusesAnAnswerThatItCannotClear() throws IOException {
    Response zstd = answer(JSON, noise(50, 1)).withHeader("Content-Encoding", "zstd");
    Request request = Request.get("/").withHeader("X-Api-Key", "hunter2-key");

    assertThat(record(Redaction.defaults(), request, zstd).problem().orElseThrow())
        .contains("cannot be cleared of secrets", "zstd", "Turn redaction off");
    assertThat(
            record(Redaction.defaults(), request, zstd.withHeader("Content-Encoding", "gzip"))
                .problem())
        .isPresent();
    assertThat(
            record(
                    Redaction.defaults(),
                    request,
                    answer(
                        "application/x-protobuf",
                        "\1\2hunter2-key".getBytes(StandardCharsets.UTF_8)))
                .problem()
                .orElseThrow())
        .contains("binary");
    assertThat(files(folder)).isEmpty();
    assertThat(record(Redaction.none(), request, zstd).file()).isPresent();
  }

  @Test
  void keepsOnlyTheDigestOfARequestThatItCannotClear() throws IOException {
    record(
        Redaction.defaults(),
        post("/", JSON, SECRET).withHeader("Content-Encoding", "zstd"),
        Response.of(204));

    assertThat(everything(folder))
        .contains("requestDigest")
        .doesNotContain("hunter2", "bodyPatterns");
  }

  @Test
  void namesCanBeAddedAndKept() throws IOException {
    // docs:start redaction
    Redaction redaction = Redaction.defaults().with("iban", "X-Tenant").except("pin");
    // docs:end redaction
    record(
        redaction,
        Request.get("/?IBAN=hunter2"),
        json("{\"i_ban\":\"hunter2\",\"pin\":\"on the map\",\"secret\":\"hunter2\"}")
            .withHeader("x-tenant", "hunter2"));

    assertThat(everything(folder)).contains("on the map").doesNotContain("hunter2");
    assertThatThrownBy(() -> redaction.with("--")).hasMessageContaining("needs a letter or digit");
  }

  @Test
  void canBeTurnedOff() throws IOException {
    record(
        Redaction.none(), Request.get("/?token=abc"), json(SECRET).withHeader("Set-Cookie", "a=b"));

    assertThat(everything(folder)).contains("/?token=abc", "hunter2", "a=b");
  }
}
