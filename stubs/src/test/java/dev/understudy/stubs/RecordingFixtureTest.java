package dev.understudy.stubs;

import static dev.understudy.stubs.RecordingStudio.answer;
import static dev.understudy.stubs.RecordingStudio.call;
import static dev.understudy.stubs.RecordingStudio.json;
import static dev.understudy.stubs.RecordingStudio.noise;
import static dev.understudy.stubs.RecordingStudio.post;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.tomakehurst.wiremock.WireMockServer;
import com.github.tomakehurst.wiremock.core.WireMockConfiguration;
import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.proxy.Forwarder;
import dev.understudy.stubs.internal.record.RecordingSession;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Replays a recording in each format version, which every later release must go on replaying. Never
 * record one anew: for another version of the format, add another folder, made by {@link #main}.
 */
class RecordingFixtureTest {
  private static final Path FIXTURES = Path.of("src/test/resources");
  private static final byte[] GZIPPED =
      HexFormat.of().parseHex("1f8b0800000000000203cb48cdc9c9070086a6103605000000");

  private record Call(Request request, Response answer) {}

  /** The calls as a run with this origin, secret and message ID sees them. */
  private static List<Call> calls(String origin, String secret, String id) {
    String addressing = " xmlns='http://www.w3.org/2005/08/addressing'>";
    return List.of(
        new Call(
            post(
                origin + "/login?api_key=" + secret,
                "application/json",
                "{\"user\":\"ann\",\"password\":\"" + secret + "\"}"),
            json("{\"token\":\"" + secret + "\"}").withHeader("Set-Cookie", "session=" + secret)),
        new Call(Request.get(origin + "/job"), Response.ok(Body.text("wait"))),
        new Call(Request.get(origin + "/job"), Response.ok(Body.text("wait"))),
        new Call(
            Request.get(origin + "/job"),
            Response.of(303)
                .withStatusText("Done")
                .withHeaders(Headers.of("A", "1", "Location", origin + "/result", "A", "{{2}}"))),
        new Call(
            Request.get(origin + "/logo").withHeader("Accept", "image/png"),
            answer("image/png", noise(64, 1))),
        new Call(
            Request.get(origin + "/hello").withHeader("Accept-Encoding", "gzip"),
            answer("text/plain", GZIPPED).withHeader("Content-Encoding", "gzip")),
        new Call(
            Request.get(origin + "/events"),
            answer("text/event-stream", "data: 1\n\ndata: 2\n\n".getBytes(UTF_8))),
        new Call(
            post(
                origin + "/soap",
                "text/xml",
                "<e><MessageID" + addressing + id + "</MessageID></e>"),
            Response.ok(
                Body.text("<e><RelatesTo" + addressing + id + "</RelatesTo></e>", "text/xml"))),
        new Call(
            post(
                origin + "/big",
                "application/json",
                "{\"password\":\"" + secret + "\",\"a\":\"" + "x".repeat(1_100_000) + "\"}"),
            Response.of(201)),
        new Call(
            RecordingContract.mtom(id, noise(1_100_000, 1)).withUrl(Url.of(origin + "/mtom")),
            Response.of(202)));
  }

  /** The calls with changing values, which recordings have from version 2 on. */
  private static List<Call> changing(String origin, Instant now, String id, int number) {
    String state = "state" + id.substring(0, 8);
    return List.of(
        new Call(
            post(
                origin + "/orders",
                "application/json",
                "{\"id\":\"" + id + "\",\"at\":\"" + now + "\"}"),
            json("{\"id\":\"" + id + "\"}")),
        new Call(
            Request.get(origin + "/orders/" + id + "?since=" + (now.getEpochSecond() - 3600)),
            json("[\"" + id + "\"]")),
        new Call(
            post(
                origin + "/rpc",
                "application/json",
                "{\"jsonrpc\":\"2.0\",\"method\":\"one\",\"id\":" + number + "}"),
            json("{\"result\":1,\"id\":" + number + "}")),
        new Call(
            Request.get(origin + "/authorize?response_type=code&client_id=shop&state=" + state),
            Response.redirect(302, "/back?state=" + state)),
        new Call(
            post(
                origin + "/ping",
                "text/xml",
                "<ping sent='" + now + "'><run>" + number + "</run></ping>"),
            Response.ok(Body.text("<pong><run>" + number + "</run></pong>", "text/xml"))));
  }

  @Test
  void wireMockAnswersTheRecordedValuesOfTheSecondFormat() {
    WireMockServer server =
        new WireMockServer(
            WireMockConfiguration.options()
                .dynamicPort()
                .bindAddress("127.0.0.1")
                .usingFilesUnderDirectory(FIXTURES.resolve("recording-v2").toString()));
    server.start();
    try (Forwarder caller = Forwarder.create()) {
      for (Call expected : changing("", ValueRig.THEN, ValueRig.A, 1)) {
        Response answer = call(caller.to("http://127.0.0.1:" + server.port()), expected.request());
        assertThat(answer.status()).isEqualTo(expected.answer().status());
        assertThat(answer.body().text()).isEqualTo(expected.answer().body().text());
      }
    } finally {
      server.stop();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void eachFormatStillReplays(int version) {
    String origin = "http://localhost:9090";
    List<Call> calls = new ArrayList<>(calls(origin, "REDACTED", "later"));
    if (version >= 2) {
      calls.addAll(changing(origin, ValueRig.LATER, ValueRig.X, 7));
    }
    try (Stubs stubs =
        Stubs.builder()
            .root(FIXTURES.resolve("recording-v" + version))
            .clock(Clock.fixed(ValueRig.LATER, ZoneOffset.UTC))
            .watch(false)
            .globalTemplating(true)
            .build()) {
      assertThat(stubs.problems()).isEmpty();
      for (Call expected : calls) {
        Response replayed = call(stubs, expected.request());
        assertThat(replayed.statusText())
            .as("%s", expected.request())
            .isEqualTo(expected.answer().statusText());
        assertThat(replayed.headers()).isEqualTo(expected.answer().headers());
        assertThat(replayed.body()).isEqualTo(expected.answer().body());
      }
    }
  }

  /** Records the calls into the folder named by the argument. */
  public static void main(String[] arguments) {
    String origin = "http://localhost:8080";
    List<Call> calls = new ArrayList<>(calls(origin, "hunter2", "first"));
    calls.addAll(changing(origin, ValueRig.THEN, ValueRig.A, 1));
    try (Recorder recorder = Recorder.builder(Path.of(arguments[0])).varies("run").build()) {
      for (Call each : calls) {
        call(
            request -> recorder.apply(request, next -> completedFuture(each.answer())),
            each.request().withAttribute(RecordingSession.SENT_AT, ValueRig.THEN));
      }
    }
  }
}
