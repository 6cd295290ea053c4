package dev.understudy.transport.wire;

import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.stream.Sources;
import java.util.Optional;

/**
 * A message's headers and body, made to agree. The body decides the framing: whatever {@code
 * Content-Length} and {@code Transfer-Encoding} the message carried are corrected or dropped.
 *
 * @param openEnded whether the body goes out without a length, and so can have trailers
 */
public record FramedMessage(Headers headers, Body body, boolean openEnded) {
  private static final String LENGTH = "Content-Length";
  private static final String ENCODING = "Transfer-Encoding";

  public static FramedMessage of(Request request) {
    Headers headers = request.headers();
    String method = request.method();
    boolean usuallyHasBody =
        method.equals("POST") || method.equals("PUT") || method.equals("PATCH");
    return withBody(headers, request.body(), usuallyHasBody || headers.contains(LENGTH));
  }

  /** Frames the answer to a request with this method. A body that may not be sent is closed. */
  public static FramedMessage of(Response response, String method) {
    int status = response.status();
    Headers headers = response.headers();
    Body body = response.body();
    if (mayHaveBody(status, method)) {
      return withBody(headers, body, true);
    }
    body.close();
    long declared = declaredLength(headers);
    if (status == 304 || (status > 199 && status != 204)) {
      declared = body.length() > 0 && status != 304 ? body.length() : declared;
    } else if (declared != 0 || status < 200) {
      declared = -1;
    }
    return new FramedMessage(withLength(headers, declared), Body.empty(), false);
  }

  public static boolean mayHaveBody(int status, String method) {
    return status >= 200 && status != 204 && status != 304 && !method.equals("HEAD");
  }

  private static FramedMessage withBody(Headers headers, Body given, boolean announceEmpty) {
    Body body = given;
    if (body.length() < 0 && declaredLength(headers) >= 0) {
      body = body.withStream(body.publisher(), declaredLength(headers));
    }
    if (body.length() < 0
        || !body.trailers().isEmpty()
        || (!body.isBuffered() && headers.contains("Trailer"))) {
      return new FramedMessage(withLength(headers, -1), body, true);
    }
    return new FramedMessage(
        withLength(headers, body.length() > 0 || announceEmpty ? body.length() : -1), body, false);
  }

  private static Headers withLength(Headers given, long length) {
    Headers headers = given.contains(ENCODING) ? given.without(ENCODING) : given;
    return length < 0 ? headers.without(LENGTH) : headers.with(LENGTH, Long.toString(length));
  }

  /** The value of {@code Content-Length}, or -1 if there is none that makes sense. */
  public static long declaredLength(Headers headers) {
    try {
      Optional<String> value = headers.first(LENGTH);
      return value.isEmpty() ? -1 : Math.max(-1, Long.parseLong(value.get().trim()));
    } catch (NumberFormatException e) {
      return -1;
    }
  }

  /** Whether head and body can go out in one write. */
  public boolean isSmall() {
    return !openEnded && body.isBuffered() && body.length() <= Sources.PIECE;
  }

  /** The headers as HTTP/1.1 sends them. */
  public Headers http1Headers() {
    return openEnded ? headers.withAdded(ENCODING, "chunked") : headers;
  }
}
