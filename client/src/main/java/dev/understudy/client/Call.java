package dev.understudy.client;

import dev.understudy.http.Body;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.util.concurrent.CompletableFuture;

/** An immutable description of a call. Each method that sends it makes a new request. */
public final class Call {
  private final Client client;
  private final Request request;

  Call(Client client, Request request) {
    this.client = client;
    this.request = request;
  }

  /** Sets a header. */
  public Call header(String name, String value) {
    return new Call(client, request.withHeader(name, value));
  }

  /** Appends a header. */
  public Call addHeader(String name, String value) {
    return new Call(client, request.withAddedHeader(name, value));
  }

  /** Appends a query parameter, encoded once. */
  public Call query(String name, String value) {
    return new Call(client, request.withUrl(request.url().withAddedQuery(name, value)));
  }

  /** Sets the body. */
  public Call body(Body body) {
    return new Call(client, request.withBody(body));
  }

  /** Sends a GET, and buffers the answer. */
  public CompletableFuture<Response> get() {
    return execute("GET");
  }

  /** Sends a POST, and buffers the answer. */
  public CompletableFuture<Response> post(Body body) {
    return body(body).execute("POST");
  }

  /** Sends the call with any method, and buffers the answer. */
  public CompletableFuture<Response> execute(String method) {
    return client
        .handle(request.withMethod(method))
        .thenCompose(Response::buffer)
        .toCompletableFuture();
  }

  /** Sends a GET, and gives the head at once. The caller reads the body or closes it. */
  public CompletableFuture<Response> stream() {
    return client.handle(request).toCompletableFuture();
  }
}
