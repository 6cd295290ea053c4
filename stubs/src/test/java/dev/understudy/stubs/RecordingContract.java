package dev.understudy.stubs;

import static dev.understudy.stubs.RecordingStudio.answer;
import static dev.understudy.stubs.RecordingStudio.call;
import static dev.understudy.stubs.RecordingStudio.everything;
import static dev.understudy.stubs.RecordingStudio.gzip;
import static dev.understudy.stubs.RecordingStudio.json;
import static dev.understudy.stubs.RecordingStudio.noise;
import static dev.understudy.stubs.RecordingStudio.post;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Multipart;
import dev.understudy.http.Part;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.proxy.Forwarder;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What any server of the stub format does with a recording. */
abstract class RecordingContract {
  private static final String JSON = "application/json";
  private static final String XML = "text/xml; charset=utf-8";

  @TempDir Path folder;
  RecordingStudio studio;
  private Forwarder caller;
  private String replayUrl;

  /**
   * Serves the folder with global templating on, until {@link #stopServing()}, and gives its URL.
   */
  abstract String serve(Path folder);

  abstract void stopServing();

  @BeforeEach
  void start() {
    studio = new RecordingStudio(folder);
    caller = Forwarder.create();
  }

  @AfterEach
  void stop() {
    caller.close();
    studio.close();
    if (replayUrl != null) {
      stopServing();
    }
  }

  String replayUrl() {
    if (replayUrl == null) {
      replayUrl = serve(folder);
    }
    return replayUrl;
  }

  Response replay(Request request) {
    return call(caller.to(replayUrl()), request);
  }

  String text(Request request) {
    Response response = replay(request);
    return response.status() == 404 ? "miss" : response.body().text();
  }

  @Test
  void givesBackTheSameBytesWhateverTheyAre() {
    List<Response> answers =
        List.of(
            json("{\"n\":123456789012345678901234,\"p\":5.00,\"e\":1e3}"),
            json("{\"a\":[1,2.5,{\"b\":true}],\"c\":\"x\\\"y\"}"),
            json("{ \"spaced\" : \"caf\u00e9 \\u00e9\" }\n"),
            json("{\"a\":1,\"a\":2}"),
            json("{\"cut\":"),
            json("[\n" + "  \"line\",\r\n".repeat(200) + "0]"),
            answer("text/plain; charset=ISO-8859-1", "caf\u00e9".getBytes(ISO_8859_1)),
            answer("text/plain", "caf\u00e9".getBytes(UTF_8)),
            answer("text/plain; charset=utf-16", "wide".getBytes(StandardCharsets.UTF_16)),
            answer("text/plain", "\uFEFFmarked".getBytes(UTF_8)),
            answer("text/plain; charset=nonsense", "x".getBytes(UTF_8)),
            answer("text/plain", "{{request.path}} {{#if".getBytes(UTF_8)),
            answer("application/x-thing", noise(1000, 1)),
            answer("application/x-thing", noise(700_000, 2)),
            answer("text/csv", "a,b\n".repeat(100_000).getBytes(UTF_8)));
    for (int i = 0; i < answers.size(); i++) {
      assertThat(studio.record(Request.get("/" + i), answers.get(i)).body())
          .isEqualTo(answers.get(i).body());
    }
    for (int i = 0; i < answers.size(); i++) {
      assertThat(replay(Request.get("/" + i)).body())
          .as("answer %d", i)
          .isEqualTo(answers.get(i).body());
    }
  }

  @Test
  void keepsStatusReasonAndRepeatedHeaders() {
    studio.record(
        Request.get("/tea"),
        Response.of(418)
            .withStatusText("Only Tea")
            .withAddedHeader("Link", "<b>")
            .withAddedHeader("Link", "<a>"));

    Response replayed = replay(Request.get("/tea"));
    assertThat(replayed.status() + " " + replayed.statusText()).isEqualTo("418 Only Tea");
    assertThat(replayed.headers().all("Link")).containsExactly("<b>", "<a>");
  }

  @Test
  void differentRequestsNeverShareAStub() {
    Request get = Request.get("/a");
    Request soap = post("/a", XML, "<a/>");
    List<Request> requests =
        List.of(
            get,
            get.withMethod("DELETE"),
            Request.get("/A"),
            Request.get("/a?x"),
            Request.get("/a/b"),
            Request.get("/a%2Fb"),
            Request.of("POST", "/a"),
            post("/a", "text/plain", "x"),
            post("/a", "text/csv", "x"),
            post("/a", JSON, "[1,2]"),
            post("/a", JSON, "[2,1]"),
            post("/a", JSON, "{\"a\":1}"),
            post("/a", JSON, "{\"a\":1,\"b\":2}"),
            post("/a", JSON, "{\"a\":\"${json-unit.any-number}\"}"),
            post("/a", JSON, "{\"a\":\"#{json-unit.ignore}\"}"),
            post("/a", XML, "<p>mixed <b>content</b></p>"),
            post("/a", XML, "<broken>"),
            post("/a", "application/x-www-form-urlencoded", "a=1&b=2"),
            Request.post("/a", Body.wrap(noise(99, 1))),
            Request.post("/a", Body.wrap(noise(99, 2))),
            soap,
            soap.withHeader("SOAPAction", "\"urn:A\""),
            soap.withHeader("SOAPAction", "\"urn:B\""),
            post("/a", "application/soap+xml", "<a/>"),
            post("/a", "application/soap+xml; action=\"urn:A\"", "<a/>"),
            post("/a", "application/soap+xml; action=\"urn:AB\"; charset=utf-8", "<a/>"),
            get.withHeader("Accept", JSON),
            get.withHeader("Accept", "text/xml"),
            get.withHeader("Range", "bytes=0-1"),
            get.withHeader("If-None-Match", "\"1\""),
            get.withHeader("Authorization", "Bearer abc"),
            get.withHeader("X-Api-Key", "abc"),
            get.withHeader("Cookie", "session=abc"),
            get.withHeader("Prefer", "return=minimal"));
    for (int i = 0; i < requests.size(); i++) {
      studio.record(requests.get(i), "answer " + i);
    }

    for (int i = requests.size() - 1; i >= 0; i--) {
      assertThat(text(requests.get(i))).as("%s", requests.get(i)).isEqualTo("answer " + i);
    }
    assertThat(text(post("/a", JSON, "{\"a\":7}"))).isEqualTo("miss");
    assertThat(text(get.withHeader("Accept", "image/png"))).isEqualTo("miss");
    assertThat(text(get.withHeader("Accept", "*/*").withHeader("User-Agent", "another")))
        .isEqualTo("answer 0");
  }

  @Test
  void aRefusalDoesNotAnswerACallerThatBringsCredentials() {
    studio.record(Request.get("/me"), Response.of(401));

    assertThat(replay(Request.get("/me")).status()).isEqualTo(401);
    assertThat(text(Request.get("/me").withHeader("X-Api-Key", "k"))).isEqualTo("miss");
  }

  @Test
  void matchesOnWhatTheAnswerVariesBy() {
    Request request = Request.get("/greeting");
    studio.record(
        request.withHeader("Accept-Language", "de"),
        Response.ok(Body.text("Hallo")).withHeader("Vary", "Accept-Language, Accept-Encoding"));
    studio.record(request, Response.ok(Body.text("Hello")).withHeader("Vary", "accept-language"));

    assertThat(text(request.withHeader("Accept-Language", "de"))).isEqualTo("Hallo");
    assertThat(text(request)).isEqualTo("Hello");
    assertThat(text(request.withHeader("Accept-Language", "fr"))).isEqualTo("miss");
  }

  @Test
  void theSameRequestMatchesHoweverItIsSpelt() throws IOException {
    studio.record(post("/json", JSON, "{\"a\":1,\"b\":[true,null]}"), "json");
    studio.record(
        post(
            "/soap",
            XML,
            envelope("s", "1", studio.url(), "<Buy xmlns='urn:shop'>${xmlunit.ignore}</Buy>")),
        "soap");
    studio.record(post("/hook", JSON, "{\"back\":\"" + studio.url() + "/done\"}"), "hook");
    studio.record(post("/hook", XML, "<back>" + studio.url() + "/done?a=(1,2)</back>"), "xml hook");
    studio.record(
        Request.post("/gz", Body.wrap(gzip("abc".getBytes(UTF_8))).withContentType("text/plain"))
            .withHeader("Content-Encoding", "gzip"),
        "gz");

    assertThat(text(post("/json", JSON + "; charset=utf-8", "{ \"b\": [true, null], \"a\": 1 }")))
        .isEqualTo("json");
    assertThat(
            text(
                post(
                    "/soap",
                    XML,
                    envelope(
                        "env",
                        "2",
                        replayUrl(),
                        "<p:Buy xmlns:p='urn:shop'>${xmlunit.ignore}</p:Buy>"))))
        .isEqualTo("soap");
    assertThat(
            text(
                post(
                    "/soap",
                    XML,
                    envelope("s", "1", replayUrl(), "<Buy xmlns='urn:shop'>other</Buy>"))))
        .isEqualTo("miss");
    assertThat(text(post("/hook", JSON, "{\"back\":\"" + replayUrl() + "/done\"}")))
        .isEqualTo("hook");
    assertThat(text(post("/hook", XML, "<back>" + replayUrl() + "/done?a=(1,2)</back>")))
        .isEqualTo("xml hook");
    assertThat(text(post("/hook", XML, "<back>" + replayUrl() + "/other</back>")))
        .isEqualTo("miss");
    assertThat(text(post("/gz", "text/plain", "abc"))).isEqualTo("gz");
  }

  @Test
  void uploadsMatchPartByPart() {
    Part file = Part.file("file", "r\u00e9sum\u00e9 (1).bin", Body.wrap(noise(5000, 1)));
    Part note = Part.field("note", "");
    studio.record(upload(file), "one");
    studio.record(upload(file, note), "two");
    studio.record(mtom("first", noise(5000, 3)), "mtom");

    assertThat(text(upload(file))).isEqualTo("one");
    assertThat(text(upload(file, note))).isEqualTo("two");
    assertThat(text(upload(file, Part.field("other", "")))).isEqualTo("miss");
    assertThat(text(upload(file, note, Part.field("more", "1")))).isEqualTo("miss");
    assertThat(
            text(upload(Part.file("file", "r\u00e9sum\u00e9 (1).bin", Body.wrap(noise(5000, 2))))))
        .isEqualTo("miss");
    assertThat(text(mtom("second", noise(5000, 3)))).isEqualTo("mtom");
    assertThat(text(mtom("first", noise(5000, 4)))).isEqualTo("miss");
  }

  @Test
  void changingAnswersReplayInOrderAndTheLastStays() {
    List<String> answers = List.of("wait", "wait", "busy", "wait", "done", "done");
    answers.forEach(answer -> studio.record(Request.get("/job"), answer));

    assertThat(Stream.generate(() -> text(Request.get("/job"))).limit(7))
        .containsExactly("wait", "wait", "busy", "wait", "done", "done", "done");
  }

  @Test
  void aCallerThatDoesNotAcceptGzipNeverGetsIt() throws IOException {
    byte[] big = gzip(noise(100_000, 1));
    studio.record(
        Request.get("/small").withHeader("Accept-Encoding", "gzip"),
        answer("text/plain", gzip("hello".getBytes(UTF_8))).withHeader("Content-Encoding", "gzip"));
    studio.record(
        Request.get("/big").withHeader("Accept-Encoding", "gzip"),
        answer("application/x-thing", big).withHeader("Content-Encoding", "gzip"));

    assertThat(text(Request.get("/small"))).isEqualTo("hello");
    assertThat(text(Request.get("/big"))).isEqualTo("miss");
    assertThat(replay(Request.get("/big").withHeader("Accept-Encoding", "br, gzip;q=0")).status())
        .isEqualTo(404);
    assertThat(
            replay(Request.get("/big").withHeader("Accept-Encoding", "br, gzip;q=0.5"))
                .body()
                .bytes())
        .isEqualTo(big);
  }

  @Test
  void aRedactedLoginReplaysWithWhatItGaveOut() throws IOException {
    Response granted =
        json("{\"access_token\":\"hunter2-token\",\"expires_in\":60}")
            .withHeader("Set-Cookie", "session=hunter2-cookie; HttpOnly");
    assertThat(
            studio
                .record(
                    post(
                        "/login?api_key=hunter2-key&v=1",
                        JSON,
                        "{\"user\":\"ann\",\"password\":\"hunter2\"}"),
                    granted)
                .body())
        .isEqualTo(granted.body());
    studio.record(
        Request.get("/me")
            .withHeader("Authorization", "Bearer hunter2-token")
            .withHeader("Cookie", "session=hunter2-cookie"),
        "ann");
    studio.record(Request.get("/sessions/hunter2-token?t=hunter2-token"), "alive");
    studio.record(
        post("/form", "application/x-www-form-urlencoded", "user=ann&password=hunter2"), "form");
    studio.record(
        post("/xml", XML, "<a key='1' apiKey='hunter2'><Password>hunter2</Password></a>"), "xml");
    studio.record(upload(Part.field("password", "hunter2"), Part.field("user", "ann")), "upload");
    studio.record(post("/lines", "application/x-ndjson", "{\"pin\":1234}\n{}\n"), "lines");
    assertThat(everything(folder)).doesNotContain("hunter2", "UNDERSTUDY0");
    assertThat(text(post("/lines", "application/x-ndjson", "{\"pin\":5}\n{}\n")))
        .isEqualTo("lines");

    Response login =
        replay(post("/login?api_key=other&v=1", JSON, "{\"password\":\"other\",\"user\":\"ann\"}"));
    assertThat(login.body().text()).isEqualTo("{\"access_token\":\"REDACTED\",\"expires_in\":60}");
    assertThat(
            text(
                Request.get("/me")
                    .withHeader("Authorization", "Bearer REDACTED")
                    .withCookie(login.cookies().get(0))))
        .isEqualTo("ann");
    assertThat(text(Request.get("/sessions/REDACTED?t=REDACTED"))).isEqualTo("alive");
    assertThat(text(post("/form", "application/x-www-form-urlencoded", "user=ann&password=x")))
        .isEqualTo("form");
    assertThat(text(post("/xml", XML, "<a key='1' apiKey='x'><Password>y</Password></a>")))
        .isEqualTo("xml");
    assertThat(text(upload(Part.field("password", "x"), Part.field("user", "ann"))))
        .isEqualTo("upload");
    assertThat(text(Request.get("/me"))).isEqualTo("miss");
    assertThat(
            text(
                post(
                    "/login?api_key=other&v=1", JSON, "{\"password\":\"other\",\"user\":\"bob\"}")))
        .isEqualTo("miss");
  }

  @Test
  void aRequestInUtf16IsRedactedAndStillMatches() throws IOException {
    studio.record(
        post(
            "/json", JSON + "; charset=utf-16", "{\"user\":\"zo\u00eb\",\"password\":\"hunter2\"}"),
        "json");
    studio.record(
        post(
            "/xml",
            "text/xml; charset=utf-16",
            "<a><user>ann</user><password>hunter2</password></a>"),
        "xml");

    assertThat(everything(folder)).doesNotContain("hunter2");
    assertThat(
            text(
                post(
                    "/json",
                    JSON + "; charset=utf-16",
                    "{\"user\":\"zo\u00eb\",\"password\":\"x\"}")))
        .isEqualTo("json");
    assertThat(
            text(
                post(
                    "/xml",
                    "text/xml; charset=utf-16",
                    "<a><user>ann</user><password>x</password></a>")))
        .isEqualTo("xml");
  }

  @Test
  void aRequestTooBigToHoldStillMatches() throws IOException {
    Request request = Request.post("/big", Body.wrap(noise(1_500_000, 1)));
    studio.record(request, "stored");

    assertThat(everything(folder).length()).isLessThan(2000);
    assertThat(text(request)).isEqualTo("stored");
    assertThat(text(Request.post("/big", Body.wrap(noise(1_500_001, 1))))).isEqualTo("miss");
  }

  static Request upload(Part... parts) {
    return Request.post("/upload", Body.multipart(Multipart.of(parts)));
  }

  static Request mtom(String id, byte[] attachment) {
    String root =
        envelope(
            "s",
            id,
            "http://" + id,
            "<Put><xop:Include xmlns:xop='http://www.w3.org/2004/08/xop/include' href='cid:"
                + id
                + "'/></Put>");
    return Request.post(
        "/mtom",
        Body.multipart(
            Multipart.of(
                "multipart/related; type=\"application/xop+xml\"",
                List.of(
                    Part.of(
                        Headers.of(
                            "Content-ID",
                            "<root." + id + ">",
                            "Content-Type",
                            "application/xop+xml; charset=utf-8"),
                        Body.wrap(root.getBytes(UTF_8))),
                    Part.of(
                        Headers.of(
                            "Content-ID",
                            "<" + id + ">",
                            "Content-Type",
                            "application/octet-stream"),
                        Body.wrap(attachment))))));
  }

  private static String envelope(String prefix, String id, String base, String body) {
    return ("<P:Envelope xmlns:P='http://schemas.xmlsoap.org/soap/envelope/' xmlns:a='http://www.w3.org/2005/08/addressing'><P:Header><a:MessageID>urn:uuid:"
            + id
            + "</a:MessageID><a:To>"
            + base
            + "/soap</a:To></P:Header><P:Body>"
            + body
            + "</P:Body></P:Envelope>")
        .replace("P:", prefix + ":")
        .replace("xmlns:P", "xmlns:" + prefix);
  }
}
