package dev.understudy.stubs.internal.record;

import dev.understudy.http.Attribute;
import dev.understudy.http.Body;
import dev.understudy.http.Headers;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.redact.SecretNames;
import dev.understudy.stubs.internal.io.SpooledBody;
import dev.understudy.stubs.internal.io.TempFiles;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.match.RequestPattern;
import dev.understudy.stubs.internal.match.RequestView;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.List;

/**
 * A finished exchange. The bodies of the two messages are not looked at; the spools hold them as
 * they were sent.
 *
 * @param eventTimes for an event stream, the milliseconds from the head to each event
 * @param leftOpen whether it is an event stream that had not ended
 */
public record RecordedExchange(
    Request request,
    SpooledBody requestBody,
    Response response,
    SpooledBody responseBody,
    Headers trailers,
    List<Long> eventTimes,
    boolean leftOpen)
    implements AutoCloseable {
  /** On a request that was answered by its head alone. Its spool is empty. */
  static final Attribute<Boolean> BODY_UNREAD = Attribute.named("body unread");

  /** Takes an exchange whose bodies can be read without the network. */
  static RecordedExchange of(
      Request request, Response response, TempFiles scratch, SecretNames secrets)
      throws IOException {
    RecordedExchange exchange =
        new RecordedExchange(
            request,
            SpooledBody.forBody(scratch, request.headers(), secrets),
            response,
            SpooledBody.forBody(scratch, response.headers(), secrets),
            response.body().trailers(),
            List.of(),
            false);
    try (InputStream sent = request.body().inputStream();
        InputStream received = response.body().inputStream()) {
      sent.transferTo(exchange.requestBody());
      received.transferTo(exchange.responseBody());
    } catch (IOException | RuntimeException e) {
      exchange.close();
      throw e;
    }
    return exchange;
  }

  /** When the request was sent, which for an imported one is long ago. */
  Instant sentAt() {
    return request.attribute(RecordingSession.SENT_AT).orElseGet(Instant::now);
  }

  /** Whether a stub's request pattern matches the request. An oversized body never does. */
  boolean matches(DefinitionNode pattern) {
    try {
      RequestPattern compiled = RequestPattern.compile(pattern, Limits.defaults());
      RequestView view = RequestView.of(request, Limits.defaults());
      return requestBody.size() <= RequestBodyMatch.INLINE
          && compiled.matchesHead(view)
          && compiled.matchesBody(
              view.withRequest(request.withBody(Body.wrap(requestBody.bytes()))));
    } catch (IOException | DefinitionException | LimitExceededException e) {
      return false;
    }
  }

  @Override
  public void close() {
    requestBody.close();
    responseBody.close();
  }
}
