package dev.understudy.server;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Multipart;
import dev.understudy.http.Request;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.protocol.MediaType;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Reads a multipart request as it arrives. Up to 1 MiB of parts stays in memory and the rest goes
 * to temporary files, which are deleted once the answer has been sent: to keep a part, {@link
 * Body#saveTo(Path) save} it. A route may ask more than once and gets the same parts.
 */
public final class Uploads {
  private static final long DEFAULT_MAX_BYTES = 1L << 30;

  private Uploads() {}

  /** Waits for the parts of a body of up to 1 GiB. */
  public static Multipart read(Request request) {
    return read(request, DEFAULT_MAX_BYTES);
  }

  /**
   * Waits for the parts.
   *
   * @throws StatusException with 413 if the body has more than {@code maxBytes}, or with 415 if it
   *     is not multipart
   * @throws BodyFormatException if it is malformed
   */
  public static Multipart read(Request request, long maxBytes) {
    Threads.checkMayBlock("Uploads.read (unlike readAsync)");
    return Futures.await(readAsync(request, maxBytes));
  }

  /**
   * Like {@link #read(Request, long)}, for a route that must not block. Outside a route nothing
   * would delete files, so all parts stay in memory.
   */
  public static CompletableFuture<Multipart> readAsync(Request request, long maxBytes) {
    Body body = request.body();
    if (!MediaType.of(body).isMultipart()) {
      return failedFuture(new StatusException(415, "The request body must be multipart/form-data"));
    } else if (body.length() > maxBytes) {
      return failedFuture(MultipartUpload.tooLarge(maxBytes));
    }
    Optional<CallScope> scope = request.attribute(CallScope.KEY);
    if (scope.isEmpty()) {
      return body.buffer()
          .thenApply(
              whole -> {
                if (whole.length() > maxBytes) {
                  throw MultipartUpload.tooLarge(maxBytes);
                }
                return whole.multipart();
              });
    }
    return scope.get().upload(() -> new MultipartUpload(body, maxBytes)).parts();
  }
}
