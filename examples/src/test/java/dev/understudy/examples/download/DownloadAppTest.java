package dev.understudy.examples.download;

import static dev.understudy.junit.ResponseAssert.assertThat;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.junit.Block;
import dev.understudy.junit.Fixtures;
import dev.understudy.junit.TestApp;
import dev.understudy.server.Action;
import dev.understudy.server.Application;
import dev.understudy.testing.Feed;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class DownloadAppTest {
  private static void withStore(Action file, Block<TestApp> block) {
    // docs:start example-blocks
    Fixtures.mockService(
        routes -> routes.get("/a.bin", file),
        store -> {
          Application.Builder app = TestApp.builder(new DownloadApp());
          Fixtures.serving(app.config("store.url", store.url()).start(), block);
        });
    // docs:end example-blocks
  }

  @Test
  void passesOnEveryByteOfAFileTooLargeToBuffer() {
    byte[] file = new byte[20_000_000];
    new Random(1).nextBytes(file);
    withStore(
        request -> Response.ok(Body.wrap(file).withContentType("application/zip")),
        app -> {
          try (Response response = app.client().url("/files/a.bin").stream().get()) {
            assertThat(response)
                .hasContentType("application/zip")
                .hasHeader("Content-Length", "20000000");
            assertThat(Arrays.mismatch(response.body().inputStream().readAllBytes(), file))
                .isEqualTo(-1);
          }
          assertThat(app.client().url("/files/b.bin").get().get()).hasStatus(404);
        });
  }

  @Test
  void theCallerGetsTheStartAtOnceAndLeavingStopsTheDownload() {
    Feed remote = new Feed();
    withStore(
        request -> Response.ok(Body.stream(remote)),
        app -> {
          CompletableFuture<Response> answer = app.client().url("/files/a.bin").stream();
          remote.send("start");
          try (InputStream in = answer.get().body().inputStream()) {
            assertThat(in.readNBytes(5)).asString(UTF_8).isEqualTo("start");
          }
          remote.awaitCancel();
        });
  }
}
