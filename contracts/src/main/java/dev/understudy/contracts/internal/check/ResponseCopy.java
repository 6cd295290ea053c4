package dev.understudy.contracts.internal.check;

import dev.understudy.http.Body;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Response;
import dev.understudy.http.internal.stream.BodyStreams;
import dev.understudy.http.internal.stream.BufferReservation;
import dev.understudy.http.internal.stream.ByteAccumulator;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Copies a streamed answer as it passes, so that checking it holds nothing back. */
final class ResponseCopy implements BodyStreams.Observer {
  private final Response response;
  private final Limits limits;
  private final Consumer<Response> receiver;
  private final BufferReservation reservation;

  /** Null once the body has outgrown a limit. */
  private @Nullable ByteAccumulator bytes = new ByteAccumulator();

  private ResponseCopy(Response response, Limits limits, Consumer<Response> receiver) {
    this.response = response;
    this.limits = limits;
    this.receiver = receiver;
    reservation = new BufferReservation(limits);
  }

  /**
   * Returns the response to send on. The receiver gets a buffered copy when the body has passed, or
   * else the original, whose body it must not read.
   */
  static Response whenPassed(Response response, Limits limits, Consumer<Response> receiver) {
    Body body = response.body();
    if (body.isBuffered() || body.length() == 0 || !ReadableMessage.isWorthReading(response)) {
      receiver.accept(response);
      return response;
    }
    return response
        .withBody(BodyStreams.observe(body, new ResponseCopy(response, limits, receiver)))
        .withHeaders(response.headers());
  }

  @Override
  public void piece(ByteBuffer piece) {
    if (bytes != null) {
      try {
        long size = bytes.size() + piece.remaining();
        limits.check(Limit.BUFFERED_BODY, size, "The response body");
        reservation.growTo(size);
        bytes.add(piece);
      } catch (LimitExceededException tooBig) {
        bytes = null;
        reservation.release();
      }
    }
  }

  @Override
  public void end(@Nullable Throwable failure) {
    ByteAccumulator all = bytes;
    bytes = null;
    try {
      // A reader that knows the length may cancel right after the last byte.
      if (all != null && (failure == null || all.size() == response.body().length())) {
        Body body =
            Body.wrap(all.toArray()).withContentType(response.header("Content-Type").orElse(null));
        receiver.accept(response.withBody(body));
      } else {
        receiver.accept(response);
      }
    } finally {
      reservation.release();
    }
  }
}
