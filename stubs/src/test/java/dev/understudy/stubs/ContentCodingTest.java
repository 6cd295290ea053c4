package dev.understudy.stubs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.proxy.UrlRewriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** This module brings Brotli and zstd libraries, so the client and the proxy can use them here. */
class ContentCodingTest {
  @TempDir Path folder;

  /** Answers with one uncompressed meta-block and an empty last one (RFC 7932, section 9.2). */
  private static Handler answering(String text) {
    int header = (text.length() - 1) << 4 | 1 << 20;
    byte[] coded =
        ByteBuffer.allocate(text.length() + 4)
            .put(new byte[] {(byte) header, (byte) (header >> 8), (byte) (header >> 16)})
            .put(text.getBytes(UTF_8))
            .put((byte) 3)
            .array();
    return request ->
        completedFuture(
            Response.ok(Body.bytes(coded).withContentType("text/plain"))
                .withHeader("Content-Encoding", "br"));
  }

  private static Response proxied(String text) {
    return answering(text)
        .with(UrlRewriter.forTarget("https://shop.test"))
        .handle(Request.get("http://localhost:8080/"))
        .toCompletableFuture()
        .join();
  }

  @Test
  void theClientDecodesBrotli() {
    try (Client client = Client.builder().build(answering("hello"))) {
      Response response = client.url("/").get().join();
      assertThat(response.body().text()).isEqualTo("hello");
      assertThat(response.headers().contains("Content-Encoding")).isFalse();
    }
  }

  @Test
  void theProxyTakesBrotliOffOnlyABodyThatItRewrites() {
    Response rewritten = proxied("see https://shop.test/a");
    assertThat(rewritten.body().text()).isEqualTo("see http://localhost:8080/a");
    assertThat(rewritten.headers().contains("Content-Encoding")).isFalse();
    assertThat(proxied("no address").headers().first("Content-Encoding")).contains("br");
  }

  private Response replayed(Request request, Response answer) {
    try (RecordingStudio studio = new RecordingStudio(folder)) {
      studio.record(request, answer);
      assertThat(studio.last().problem()).isEmpty();
    }
    try (Stubs stubs = Stubs.builder().root(folder).build()) {
      return RecordingStudio.call(stubs, request);
    }
  }

  private static Response zstd(String json) {
    return RecordingStudio.answer("application/json", Zstd.compress(json.getBytes(UTF_8)))
        .withHeader("Content-Encoding", "zstd");
  }

  @Test
  void theClientDecodesZstd() {
    try (Client client = Client.builder().build(request -> completedFuture(zstd("[1]")))) {
      assertThat(client.url("/").get().join().body().text()).isEqualTo("[1]");
    }
  }

  @Test
  void aZstdAnswerIsRecordedWithoutItsSecrets() {
    Request browser = Request.get("/").withHeader("Accept-Encoding", "gzip, br, zstd");
    assertThat(replayed(browser, zstd("{\"pin\":\"1\"}")).body().text())
        .isEqualTo("{\"pin\":\"REDACTED\"}");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "utf8", "ISO-8859-1", "none"})
  void aCharsetGivenAsACodingIsNoCoding(String label) {
    Response answer =
        replayed(
            Request.get("/"),
            RecordingStudio.json("{\"pin\":\"1\"}").withHeader("Content-Encoding", label));
    assertThat(answer.body().text()).isEqualTo("{\"pin\":\"REDACTED\"}");
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 100_000, 1_100_000})
  void anUploadedGzipFileMatchesItsOwnRecording(int size) throws IOException {
    Body file =
        Body.wrap(RecordingStudio.gzip(RecordingStudio.noise(size, 1)))
            .withContentType("application/gzip");
    assertThat(
            replayed(
                    Request.post("/files", file)
                        .withHeader("Content-Length", Long.toString(file.length())),
                    Response.of(201))
                .status())
        .isEqualTo(201);
  }
}
