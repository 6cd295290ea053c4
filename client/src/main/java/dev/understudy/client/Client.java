package dev.understudy.client;

import dev.understudy.http.Handler;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.transport.ClientSettings;
import dev.understudy.transport.ClientTransport;
import dev.understudy.transport.InMemory;
import java.time.Duration;
import java.util.concurrent.CompletionStage;

/** Calls web services. One client serves a whole program; close it to free its threads. */
public final class Client implements Handler, AutoCloseable {
  private final Handler handler;
  private final Runnable onClose;

  private Client(Handler handler, Runnable onClose) {
    this.handler = handler;
    this.onClose = onClose;
  }

  /** Creates a client with the default settings. */
  public static Client create() {
    ClientTransport transport = new ClientTransport(new ClientSettings());
    return new Client(transport, () -> transport.close(Duration.ofSeconds(5)));
  }

  /** Creates a client that calls a handler without a socket, with the same results as over one. */
  public static Client of(Handler handler) {
    return new Client(new InMemory(handler, Limits.defaults()), () -> {});
  }

  /** Starts a call to this URL. */
  public Call url(String url) {
    return new Call(this, Request.of("GET", Url.of(url).escaped()));
  }

  @Override
  public CompletionStage<Response> handle(Request request) {
    return handler.handle(request).thenApply(response -> response.withUrl(request.url()));
  }

  /** Lets calls in flight finish within a bound, and frees every thread. */
  @Override
  public void close() {
    onClose.run();
  }
}
