package dev.understudy.stubs;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.testing.Feed;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An answer of unknown length may turn out to be empty, and its caller may not wait to see. */
class EmptyAnswerTest {
  @TempDir Path folder;

  private static Response headOf(Recorder recorder, Body body) throws Exception {
    return recorder
        .apply(Request.get("/"), request -> completedFuture(Response.of(202, body)))
        .toCompletableFuture()
        .get(30, TimeUnit.SECONDS);
  }

  private static Recording recordingOf(Response response) throws Exception {
    return response
        .attribute(Recorder.RECORDING)
        .orElseThrow()
        .toCompletableFuture()
        .get(30, TimeUnit.SECONDS);
  }

  @Test
  void itIsSavedAndWholeWhenItsCallerLeavesAfterTheHead() throws Exception {
    try (Recorder recorder = Recorder.into(folder)) {
      Response head = headOf(recorder, Body.stream(Body.empty().publisher()));
      head.close();
      assertThat(recordingOf(head).problem()).isEmpty();
      assertThat(head.body().length()).isZero();
    }
  }

  @Test
  void theHeadOfASilentStreamStillArrives() throws Exception {
    Feed feed = new Feed();
    try (Recorder recorder = Recorder.into(folder)) {
      Response head = headOf(recorder, Body.stream(feed));
      feed.send("late").end();
      assertThat(head.body().text()).isEqualTo("late");
      assertThat(recordingOf(head).file()).isPresent();
    }
  }
}
