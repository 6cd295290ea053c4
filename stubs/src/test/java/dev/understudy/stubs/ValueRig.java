package dev.understudy.stubs;

import static dev.understudy.stubs.RecordingStudio.call;
import static dev.understudy.stubs.RecordingStudio.json;
import static dev.understudy.stubs.RecordingStudio.post;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.stubs.internal.record.RecordingSession;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** Records calls at one time, and replays them a year later. */
abstract class ValueRig {
  static final Instant THEN = Instant.parse("2026-03-04T10:11:12.345Z");
  static final Instant LATER = THEN.plus(Duration.ofDays(365)).plusSeconds(4321);
  static final String A = "0b6f1c52-7d0e-4f1a-9a55-3c2e8d4b7f10";
  static final String B = "9e4d2a87-1c3b-4e6f-8b20-5a7c9d1e3f42";
  static final String X = "5c1a7e90-3b2d-4c8f-a461-7d9e0f2b6c35";
  static final String Y = "d7f30b14-8a6c-45e2-b9d0-1e4c7a2f8b63";

  @TempDir Path folder;
  final List<String> problems = new CopyOnWriteArrayList<>();
  Stubs stubs;
  private Recorder recorder;

  @AfterEach
  void stop() {
    stopRecording();
    if (stubs != null) {
      stubs.close();
    }
  }

  private void stopRecording() {
    if (recorder != null) {
      recorder.close();
      recorder = null;
    }
  }

  /** Starts another recording session. */
  void recordWith(UnaryOperator<Recorder.Builder> settings) {
    stopRecording();
    recorder =
        settings
            .apply(Recorder.builder(folder))
            .listener(saved -> saved.problem().ifPresent(problems::add))
            .build();
  }

  void record(Request request, Response answer) {
    if (recorder == null) {
      recordWith(builder -> builder);
    }
    call(
        sent -> recorder.apply(sent, next -> completedFuture(answer)),
        request.withAttribute(RecordingSession.SENT_AT, THEN));
    assertThat(problems).isEmpty();
  }

  void record(Request request, String json) {
    record(request, json(json));
  }

  void serveWith(UnaryOperator<Stubs.Builder> settings) {
    stop();
    stubs =
        settings
            .apply(Stubs.builder().root(folder).watch(false))
            .clock(Clock.fixed(LATER, ZoneOffset.UTC))
            .onProblem(problems::add)
            .build();
  }

  Response replay(Request request) {
    if (stubs == null) {
      serveWith(builder -> builder);
    }
    return call(stubs, request);
  }

  String text(Request request) {
    Response response = replay(request);
    assertThat(response.status()).as(response.body().text()).isEqualTo(200);
    return response.body().text();
  }

  /** The 404's text. */
  String miss(Request request) {
    Response response = replay(request);
    assertThat(response.status()).isEqualTo(404);
    return response.body().text();
  }

  List<String> files() throws IOException {
    return RecordingStudio.files(folder);
  }

  /** Single quotes stand for double ones. */
  static String q(String json, Object... values) {
    return String.format(Locale.ROOT, json.replace('\'', '"'), values);
  }

  static Request write(String url, String json, Object... values) {
    return post(url, "application/json", q(json, values));
  }

  static Request get(String url) {
    return Request.get(url);
  }
}
