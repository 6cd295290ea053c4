package dev.understudy.stubs.internal.serve;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.stubs.internal.model.Reply;
import dev.understudy.stubs.internal.outcome.CallOutcome;
import dev.understudy.stubs.internal.store.StubCatalog;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Refuses a request that is labelled gzip but is not: a caller's bug that stubs must not hide. */
final class GzipCheck {
  private static final short GZIP_MAGIC = 0x1f8b;

  private GzipCheck() {}

  /** A recorded or proxying stub stands for a real service, which is the one to judge the body. */
  static boolean applies(RequestContext call, StubCatalog catalog) {
    Request request = call.request();
    return request.headers().contains("Content-Encoding")
        && ContentCodings.of(request.headers()).equals(List.of("gzip"))
        && Arrays.stream(catalog.candidates(call.view()))
            .allMatch(stub -> !stub.isRecorded() && !(stub.reply() instanceof Reply.Proxied));
  }

  /** Goes on to {@code next} unless the body is mislabelled. The status is WireMock's. */
  static CompletableFuture<Response> check(
      RequestContext call, Supplier<CompletableFuture<Response>> next) {
    return call.readBody()
        .thenCompose(ready -> isMislabelled(call) ? completedFuture(refusal()) : next.get());
  }

  private static boolean isMislabelled(RequestContext call) {
    ByteBuffer body = call.hasBody() ? call.request().body().byteBuffer() : ByteBuffer.allocate(0);
    return body.hasRemaining() && (body.remaining() <= 2 || body.getShort() != GZIP_MAGIC);
  }

  private static Response refusal() {
    String cause = "The request says Content-Encoding: gzip, but its body is not gzip";
    return MissResponder.text(500, cause + "\n", CallOutcome.failed(cause));
  }
}
