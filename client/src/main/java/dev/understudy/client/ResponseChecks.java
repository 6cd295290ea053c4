package dev.understudy.client;

import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.UpstreamFailures;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.http.internal.protocol.MediaType;
import dev.understudy.http.internal.stream.BodyStreams;
import dev.understudy.http.internal.stream.Sinks;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Checks the status and media type of a response for the typed calls. */
final class ResponseChecks {
  static final String EVENT_STREAM = "text/event-stream";
  private static final int MAX_ERROR_BODY = 64 * 1024;

  private ResponseChecks() {}

  static Response success(Response response) {
    if (!response.isSuccess()) {
      throw new UnexpectedStatusException(response);
    }
    return response;
  }

  static CompletableFuture<@Nullable Void> events(
      Response response, Consumer<? super ServerSentEvent> listener) {
    if (!response.isSuccess()) {
      return BodyStreams.bufferIfWithin(response.body(), MAX_ERROR_BODY)
          .thenAccept(
              body -> {
                body.close();
                throw new UnexpectedStatusException(
                    response.withBody(body.isBuffered() ? body : Body.empty()));
              });
    }
    String type = MediaType.of(response.body()).essence();
    if (!type.equals(EVENT_STREAM) && response.status() != 204) {
      response.close();
      throw UpstreamFailures.upstream(
          new BodyFormatException(
              "The answer from "
                  + response.url()
                  + " is "
                  + (type.isEmpty() ? "of no type" : HttpSyntax.printable(type))
                  + ", not "
                  + EVENT_STREAM,
              null));
    }
    return Sinks.fold(
            ServerSentEvent.read(response.body()),
            listener,
            (same, event) -> {
              same.accept(event);
              return same;
            })
        .thenAccept(same -> {});
  }
}
