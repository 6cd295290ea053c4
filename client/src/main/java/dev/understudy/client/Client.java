package dev.understudy.client;

import dev.understudy.client.internal.config.ApplicationConfig;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import java.util.concurrent.CompletionStage;

/**
 * Calls web services. It is safe for any thread, and one serves a whole program, since it holds the
 * connections. Threads start on the first call; close it to free them.
 *
 * <p>Futures complete on an I/O thread, so steps chained to them must not block; use the {@code
 * Async} variants for those that do.
 */
public final class Client implements Handler, AutoCloseable {
  private final ClientPipeline pipeline;

  Client(ClientPipeline pipeline) {
    this.pipeline = pipeline;
  }

  /**
   * Creates a client with the settings in {@code application.conf} and the system properties, if
   * there are any, and the defaults otherwise.
   *
   * @throws IllegalArgumentException if a setting is wrong
   */
  public static Client create() {
    return (ApplicationConfig.exists() ? builder().config(ApplicationConfig.load()) : builder())
        .build();
  }

  /**
   * Creates a client that calls a handler without a socket, with the same results as over one.
   * Relative URLs are on {@code http://localhost}. It holds no thread.
   */
  public static Client of(Handler handler) {
    return builder().build(handler);
  }

  /** Starts from the defaults. No configuration file is read. */
  public static ClientBuilder builder() {
    return new ClientBuilder();
  }

  /**
   * Starts a call. The URL goes out as typed, with only illegal characters escaped; a relative one
   * is appended to the base URL.
   *
   * @throws IllegalArgumentException if it is malformed, or relative without a base URL
   */
  public Call url(String url) {
    return url(Url.of(url));
  }

  /** Like {@link #url(String)}, for a URL that is parsed already. */
  public Call url(Url url) {
    return new Call(pipeline, Request.of("GET", pipeline.resolve(url)), null, pipeline.defaults());
  }

  /**
   * Sends a request with this client's settings, and gives the head at once, as {@link
   * Call#stream()} does. A small body may be buffered already.
   */
  @Override
  public CompletionStage<Response> handle(Request request) {
    return pipeline.handle(request);
  }

  /**
   * Refuses new calls, gives those in flight the {@linkplain ClientBuilder#closeTimeout close
   * timeout} to finish, fails the rest, and ends every thread. On an I/O thread it returns at once,
   * and closing continues on another thread.
   */
  @Override
  public void close() {
    pipeline.close();
  }
}
