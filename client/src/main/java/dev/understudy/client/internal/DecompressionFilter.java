package dev.understudy.client.internal;

import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.JsonCodec;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.http.internal.concurrent.Futures;
import java.util.List;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * Asks for compression and undoes it, and gives each answer its URL and the client's JSON codec.
 */
public record DecompressionFilter(boolean ask, boolean decompress, @Nullable JsonCodec codec)
    implements Filter {
  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    Headers headers = request.headers();
    // A range of a compressed body could not be decompressed.
    boolean asks = ask && !headers.contains("Accept-Encoding") && !headers.contains("Range");
    return Futures.call(
            next, asks ? request.withAddedHeader("Accept-Encoding", "gzip, deflate") : request)
        .thenApply(response -> decode(request, response));
  }

  private Response decode(Request request, Response received) {
    Response response = received.withUrl(request.url());
    if (codec != null) {
      response =
          response.withBody(response.body().withJsonCodec(codec)).withHeaders(response.headers());
    }
    if (!decompress) {
      return response;
    }
    List<String> codings = ContentCodings.of(response.headers());
    if (codings.isEmpty()
        || !ContentCodings.areSupported(codings)
        || !holdsWholeBody(request, response)) {
      return response;
    }
    return response
        .withBody(ContentCodings.decode(response.body(), codings))
        .withoutHeader("Content-Encoding");
  }

  private static boolean holdsWholeBody(Request request, Response response) {
    return !request.method().equals("HEAD") && response.status() != 206 && response.status() != 304;
  }
}
