package dev.understudy.client.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Response;
import dev.understudy.http.internal.stream.BodyStreams;
import dev.understudy.http.internal.stream.Sinks;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Buffers a response, or watches for the end of its body. */
public final class Responses {
  private Responses() {}

  /** Buffers a response. The limit also applies to a body that is buffered already. */
  public static CompletableFuture<Response> buffer(Response response, Limits limits) {
    Body body = response.body();
    if (!body.isBuffered()) {
      return response.withBody(body.withLimits(limits)).withHeaders(response.headers()).buffer();
    }
    return body.length() > limits.get(Limit.BUFFERED_BODY)
        ? failedFuture(Sinks.tooBig(Limit.BUFFERED_BODY, limits))
        : completedFuture(response);
  }

  /** Runs a task when the body has been read, has failed or is closed. */
  public static Response whenEnded(Response response, Runnable task) {
    Body watched =
        BodyStreams.observe(
            response.body(),
            new BodyStreams.Observer() {
              @Override
              public void piece(ByteBuffer piece) {}

              @Override
              public void end(@Nullable Throwable failure) {
                task.run();
              }
            });
    return response.withBody(watched).withHeaders(response.headers());
  }
}
