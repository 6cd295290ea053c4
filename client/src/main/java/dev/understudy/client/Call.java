package dev.understudy.client;

import static java.util.Objects.requireNonNull;

import dev.understudy.client.internal.InFlightCall;
import dev.understudy.client.internal.Timeouts;
import dev.understudy.http.Body;
import dev.understudy.http.BodyFormatException;
import dev.understudy.http.Cookie;
import dev.understudy.http.Filter;
import dev.understudy.http.HttpException;
import dev.understudy.http.JsonType;
import dev.understudy.http.Limit;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.transport.client.ClientTransport;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An immutable description of a call. Each method that sends it makes a new request, so one with a
 * repeatable body can be kept and sent again.
 *
 * <p>Any status is an answer; a future fails only when there is none, with an {@link
 * HttpException}. Cancelling a future, or one chained to it, stops the call, and so does {@code
 * orTimeout}.
 */
public final class Call {
  private final ClientPipeline pipeline;
  private final Request head;
  private final @Nullable Body body;
  private final CallOptions options;

  Call(ClientPipeline pipeline, Request head, @Nullable Body body, CallOptions options) {
    this.pipeline = pipeline;
    this.head = head;
    this.body = body;
    this.options = options;
  }

  private Call with(Request changed) {
    return new Call(pipeline, changed, body, options);
  }

  private Call withOptions(Consumer<CallOptions> change) {
    CallOptions changed = options.copy();
    change.accept(changed);
    return new Call(pipeline, head, body, changed);
  }

  /** Sets the method for the sending methods that do not name one. It is GET at first. */
  public Call method(String method) {
    return with(head.withMethod(method));
  }

  /** Sets a header, in place of the client's own. A {@code Content-Type} overrules the body's. */
  public Call header(String name, String value) {
    return with(head.withHeader(name, value));
  }

  /** Appends a header. */
  public Call addHeader(String name, String value) {
    return with(head.withAddedHeader(name, value));
  }

  /** Appends a query parameter, encoded once. */
  public Call query(String name, String value) {
    return with(head.withUrl(pipeline.addQuery(head.url(), name, value)));
  }

  /** Appends a value to the path, encoded so that it stays one segment. */
  public Call pathSegment(String value) {
    return with(head.withUrl(head.url().withAddedSegment(value)));
  }

  /** Adds a cookie, which overrules one of the same name in the jar. */
  public Call cookie(String name, String value) {
    return with(head.withCookie(Cookie.of(name, value)));
  }

  /**
   * Sets the {@code Host} header. The URL still says where to connect, and whose certificate to
   * expect.
   */
  public Call virtualHost(String host) {
    return header("Host", host);
  }

  /** Sets the body. */
  public Call body(Body body) {
    return new Call(pipeline, head, requireNonNull(body, "body"), options);
  }

  /** Sets the body to an object, written as JSON by the client's codec. */
  public Call json(@Nullable Object value) {
    return body(pipeline.json(value));
  }

  /**
   * Sets the credentials, in place of the client's. They do not follow a redirect to another
   * origin.
   */
  public Call auth(Auth auth) {
    return withOptions(next -> next.auth = requireNonNull(auth, "auth"));
  }

  /**
   * Bounds the whole call: connecting, redirects, retries and the last byte of the body, a stream's
   * too. Zero means no bound.
   */
  public Call timeout(Duration timeout) {
    return withOptions(next -> next.timeout = Timeouts.checked("timeout", timeout));
  }

  /**
   * Ends the call at this time, or at its timeout if that comes first. Several calls can share one.
   */
  public Call deadline(Instant deadline) {
    return withOptions(next -> next.deadline = requireNonNull(deadline, "deadline"));
  }

  /** Sets how long the server may stay silent. Zero means no bound. */
  public Call idleTimeout(Duration timeout) {
    return with(
        head.withAttribute(
            ClientTransport.IDLE_TIMEOUT, Timeouts.checked("idle timeout", timeout)));
  }

  /** Bounds the making of a connection, if this call needs one. Zero means no bound. */
  public Call connectTimeout(Duration timeout) {
    return with(
        head.withAttribute(
            ClientTransport.CONNECT_TIMEOUT, Timeouts.checked("connect timeout", timeout)));
  }

  /** Sets whether redirects are followed. */
  public Call followRedirects(boolean follow) {
    return withOptions(next -> next.followRedirects = follow);
  }

  /** Sets whether a gzip or deflate answer is decompressed. */
  public Call decompress(boolean decompress) {
    return withOptions(next -> next.decompress = decompress);
  }

  /** Adds a filter, which runs after the client's. See {@link ClientBuilder#filter}. */
  public Call filter(Filter filter) {
    return withOptions(next -> next.add(filter));
  }

  /** Sends a GET, and buffers the answer. */
  public CompletableFuture<Response> get() {
    return execute("GET");
  }

  /** Sends a HEAD. */
  public CompletableFuture<Response> head() {
    return execute("HEAD");
  }

  /** Sends an OPTIONS, and buffers the answer. */
  public CompletableFuture<Response> options() {
    return execute("OPTIONS");
  }

  /** Sends a DELETE, and buffers the answer. */
  public CompletableFuture<Response> delete() {
    return execute("DELETE");
  }

  /** Sends a POST, and buffers the answer. */
  public CompletableFuture<Response> post(Body body) {
    return body(body).execute("POST");
  }

  /** Sends a PUT, and buffers the answer. */
  public CompletableFuture<Response> put(Body body) {
    return body(body).execute("PUT");
  }

  /** Sends a PATCH, and buffers the answer. */
  public CompletableFuture<Response> patch(Body body) {
    return body(body).execute("PATCH");
  }

  /** Sends the call with any method, and buffers the answer. */
  public CompletableFuture<Response> execute(String method) {
    return (method.equals(head.method()) ? this : method(method)).execute();
  }

  /**
   * Sends the call, and buffers the answer: up to {@link Limit#BUFFERED_BODY}, counted after
   * decompression. The response needs no closing.
   */
  public CompletableFuture<Response> execute() {
    return pipeline.send(request(), options, InFlightCall.Delivery.BUFFERED);
  }

  /**
   * Sends the call, and gives the head at once. The body is one-shot: read it, close it, or return
   * the response from a route, since its hop-by-hop headers are removed. The client's timeout does
   * not apply, only the idle timeout and what is set on this call.
   */
  public CompletableFuture<Response> stream() {
    return pipeline.send(request(), options, InFlightCall.Delivery.ONE_SHOT);
  }

  /**
   * Sends the call, and gives each server-sent event to a listener, which must not block. The
   * future ends with the stream, and cancelling it hangs up. It fails with an {@link
   * UnexpectedStatusException} unless the status is 2xx, and with a {@link BodyFormatException} if
   * the answer is not {@code text/event-stream}.
   */
  public CompletableFuture<@Nullable Void> events(Consumer<? super ServerSentEvent> listener) {
    Call call =
        head.headers().contains("Accept") ? this : header("Accept", ResponseChecks.EVENT_STREAM);
    return call.stream().thenCompose(response -> ResponseChecks.events(response, listener));
  }

  /**
   * Sends the call, and reads a 2xx answer as JSON. It fails with an {@link
   * UnexpectedStatusException} for any other status, and with a {@link BodyFormatException} for a
   * body that does not fit.
   */
  public <T> CompletableFuture<T> fetch(Class<T> type) {
    return fetch(response -> response.body().json(type));
  }

  /** Like {@link #fetch(Class)}, for a generic type. */
  public <T> CompletableFuture<T> fetch(JsonType<T> type) {
    return fetch(response -> response.body().json(type));
  }

  /** Like {@link #fetch(Class)}, with any way to read the buffered answer. */
  public <T> CompletableFuture<T> fetch(Function<? super Response, ? extends T> reader) {
    return execute().thenApply(response -> reader.apply(ResponseChecks.success(response)));
  }

  /** Like {@link #fetch(Class)}, but a 404 gives an empty result. */
  public <T> CompletableFuture<Optional<T>> find(Class<T> type) {
    return find(response -> response.body().json(type));
  }

  /** Like {@link #find(Class)}, for a generic type. */
  public <T> CompletableFuture<Optional<T>> find(JsonType<T> type) {
    return find(response -> response.body().json(type));
  }

  /** Like {@link #find(Class)}, with any way to read the buffered answer. */
  public <T> CompletableFuture<Optional<T>> find(Function<? super Response, ? extends T> reader) {
    return execute()
        .thenApply(
            response ->
                response.status() == 404
                    ? Optional.empty()
                    : Optional.of(reader.apply(ResponseChecks.success(response))));
  }

  private Request request() {
    return body == null ? head : head.withBody(body);
  }

  /** The request line and the call's own headers, with credentials masked. */
  @Override
  public String toString() {
    return request().toString();
  }
}
