package dev.understudy.client.internal.auth;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;

/** What schemes that take several requests have in common. */
final class AuthHandshakes {
  private static final long MOST_DRAINED = 1024 * 1024;

  private AuthHandshakes() {}

  /**
   * Reads an answer away, so that its connection can carry the next round. An endless one is cut
   * off.
   */
  static CompletableFuture<Boolean> drain(Response response) {
    if (response.body().isBuffered()) {
      return completedFuture(true);
    }
    return response
        .body()
        .fold(
            0L,
            (count, piece) -> {
              if (count > MOST_DRAINED) {
                throw new CancellationException("The challenge's body is not worth reading");
              }
              return count + piece.remaining();
            })
        .handle((count, failure) -> failure == null);
  }

  static Request withoutBody(Request request) {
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

  /** A request that draws the challenge, and does nothing if there is none. */
  static Request probe(Request request) {
    return withoutBody(request).withMethod("HEAD").withoutHeader("Content-Type");
  }
}
