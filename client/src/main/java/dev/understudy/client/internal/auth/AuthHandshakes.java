package dev.understudy.client.internal.auth;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;

/** What schemes that take several requests have in common. */
public final class AuthHandshakes {
  private static final long MAX_DRAINED = 1024 * 1024;

  private AuthHandshakes() {}

  /** Discards up to 1 MiB of a body, so that its connection can carry the next round. */
  public static CompletableFuture<Boolean> drain(Response response) {
    if (response.body().isBuffered()) {
      return completedFuture(true);
    }
    return response
        .body()
        .fold(
            0L,
            (count, piece) -> {
              if (count > MAX_DRAINED) {
                throw new CancellationException("The challenge's body is not worth reading");
              }
              return count + piece.remaining();
            })
        .handle((count, failure) -> failure == null);
  }

  public static Request withoutBody(Request request) {
    return request
        .withBody(Body.empty())
        .withHeaders(
            request
                .headers()
                .without("Content-Length")
                .without("Content-Encoding")
                .without("Transfer-Encoding")
                .without("Expect"));
  }

  /** A HEAD request that fetches the challenge without side effects. */
  public static Request probe(Request request) {
    return withoutBody(request).withMethod("HEAD").withoutHeader("Content-Type");
  }
}
