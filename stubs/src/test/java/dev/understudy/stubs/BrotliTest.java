package dev.understudy.stubs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.proxy.UrlRewriter;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

/** This module brings the Brotli library, so the client and the proxy can use it here. */
class BrotliTest {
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
  void theClientDecodesIt() {
    try (Client client = Client.builder().build(answering("hello"))) {
      Response response = client.url("/").get().join();
      assertThat(response.body().text()).isEqualTo("hello");
      assertThat(response.headers().contains("Content-Encoding")).isFalse();
    }
  }

  @Test
  void theProxyTakesItOffOnlyABodyThatItRewrites() {
    Response rewritten = proxied("see https://shop.test/a");
    assertThat(rewritten.body().text()).isEqualTo("see http://localhost:8080/a");
    assertThat(rewritten.headers().contains("Content-Encoding")).isFalse();
    assertThat(proxied("no address").headers().first("Content-Encoding")).contains("br");
  }
}
