package dev.understudy.stubs;

import static dev.understudy.stubs.RecordingStudio.answer;
import static dev.understudy.stubs.RecordingStudio.call;
import static dev.understudy.stubs.RecordingStudio.json;
import static dev.understudy.stubs.RecordingStudio.noise;
import static dev.understudy.stubs.RecordingStudio.post;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

/**
 * Replays a recording in format version 1, which every later release must go on replaying. Never
 * record it anew: for another version of the format, add another folder, made by {@link #main}.
 */
class RecordingFixtureTest {
  private static final Path FIXTURE = Path.of("src/test/resources/recording-v1");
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

  @Test
  void theFirstFormatStillReplays() {
    try (Stubs stubs = Stubs.builder().root(FIXTURE).watch(false).globalTemplating(true).build()) {
      assertThat(stubs.problems()).isEmpty();
      for (Call expected : calls("http://localhost:9090", "REDACTED", "later")) {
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
    try (Recorder recorder = Recorder.into(Path.of(arguments[0]))) {
      for (Call each : calls("http://localhost:8080", "hunter2", "first")) {
        call(
            request -> recorder.apply(request, next -> completedFuture(each.answer())),
            each.request());
      }
    }
  }
}
