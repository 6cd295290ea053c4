package dev.understudy.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.understudy.client.internal.DecompressionFilter;
import dev.understudy.client.internal.InFlightCall;
import dev.understudy.client.internal.InFlightCalls;
import dev.understudy.client.internal.Responses;
import dev.understudy.client.internal.TimeoutScheduler;
import dev.understudy.client.internal.UrlResolver;
import dev.understudy.http.Attribute;
import dev.understudy.http.Body;
import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.JsonCodec;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.concurrent.Scheduler;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.transport.client.ClientTransport;
import dev.understudy.transport.server.InMemoryTransport;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs a client's calls. A request passes the user's filters, redirects, credentials, the cookie
 * jar, decoding and the network filters, in that order, and then the transport.
 */
final class ClientPipeline {
  /** Marks a call whose own {@code Authorization} header replaces the client's credentials. */
  static final Attribute<Boolean> OWN_AUTHORIZATION = Attribute.named("own authorization");

  private static final Url LOCALHOST = Url.of("http://localhost");

  private final Handler transport;
  private final Consumer<Duration> closeTransport;
  private final Scheduler scheduler;
  private final UrlResolver urls;
  private final Headers headers;
  private final Duration timeout;
  private final Duration closeTimeout;
  private final Limits limits;
  private final @Nullable JsonCodec codec;
  private final boolean compression;
  private final int maxRedirects;
  private final CallOptions defaults;
  private final Handler defaultBufferedChain;
  private final Handler defaultStreamedChain;
  private final InFlightCalls inFlight = new InFlightCalls();

  private ClientPipeline(
      ClientOptions setup,
      @Nullable Url base,
      Handler transport,
      Scheduler scheduler,
      Consumer<Duration> closeTransport) {
    this.transport = transport;
    this.closeTransport = closeTransport;
    this.scheduler = scheduler;
    urls = new UrlResolver(base, setup.urlEncoding);
    headers = setup.headers;
    timeout = setup.timeout;
    closeTimeout = setup.closeTimeout;
    limits = setup.transport.limits;
    codec = setup.codec;
    compression = setup.compression;
    maxRedirects = setup.maxRedirects;
    defaults = setup.calls.copy();
    defaultBufferedChain = chain(defaults, true);
    defaultStreamedChain = chain(defaults, false);
  }

  static ClientPipeline overSockets(ClientOptions setup) {
    ClientTransport transport = new ClientTransport(setup.transportSettings());
    Scheduler scheduler =
        new TimeoutScheduler(setup.scheduler == null ? transport.scheduler() : setup.scheduler);
    return new ClientPipeline(setup, setup.baseUrl, transport, scheduler, transport::close);
  }

  /** Uses no {@link TimeoutScheduler}, whose shared timer would hold a thread between calls. */
  static ClientPipeline inMemory(ClientOptions setup, Handler handler) {
    return new ClientPipeline(
        setup,
        Objects.requireNonNullElse(setup.baseUrl, LOCALHOST),
        new InMemoryTransport(handler, setup.transport.limits),
        Objects.requireNonNullElse(setup.scheduler, Scheduler.system()),
        grace -> {});
  }

  CallOptions defaults() {
    return defaults;
  }

  Url resolve(Url given) {
    return urls.resolve(given);
  }

  Url addQuery(Url url, String name, String value) {
    return urls.addQuery(url, name, value);
  }

  Body json(@Nullable Object value) {
    return codec == null ? Body.json(value) : Body.json(value, codec);
  }

  CompletableFuture<Response> handle(Request request) {
    Url url;
    try {
      url = resolve(request.url());
    } catch (IllegalArgumentException e) {
      request.body().close();
      return failedFuture(e);
    }
    return send(request.withUrl(url), defaults, InFlightCall.Delivery.UNCHANGED);
  }

  CompletableFuture<Response> send(
      Request given, CallOptions givenOptions, InFlightCall.Delivery delivery) {
    Request request = withDefaultHeaders(given);
    CallOptions options = givenOptions;
    boolean ownAuth = !Objects.equals(options.auth, defaults.auth);
    boolean ownHeader = given.headers().contains("Authorization");
    if (ownAuth && !ownHeader) {
      request = request.withoutHeader("Authorization");
    } else if (ownHeader && !ownAuth) {
      request = request.withAttribute(OWN_AUTHORIZATION, true);
      ownAuth = true;
    }
    Optional<String> userInfo = request.url().userInfo();
    if (userInfo.isPresent()) {
      request = request.withUrl(request.url().withoutUserInfo());
      if (!ownAuth) {
        options = options.copy();
        options.auth = basic(userInfo.get());
      }
    }
    boolean buffered = delivery == InFlightCall.Delivery.BUFFERED;
    Handler chain =
        options != defaults
            ? chain(options, buffered)
            : buffered ? defaultBufferedChain : defaultStreamedChain;
    Duration callTimeout =
        options.timeout != null ? options.timeout : buffered ? timeout : Duration.ZERO;
    return new InFlightCall(inFlight, request, delivery, limits)
        .start(chain, scheduler, callTimeout, options.deadline);
  }

  private static Filter basic(String userInfo) {
    String[] parts = userInfo.split(":", 2);
    return (request, next) ->
        Auth.basic(
                PercentEncoding.decode(parts[0], UTF_8),
                parts.length == 2 ? PercentEncoding.decode(parts[1], UTF_8) : "")
            .apply(request, next);
  }

  private Request withDefaultHeaders(Request request) {
    Headers own = request.headers();
    if (own.isEmpty()) {
      return request.withHeaders(headers);
    }
    Headers all = own;
    for (int i = 0; i < headers.size(); i++) {
      if (!own.contains(headers.name(i))) {
        all = all.withAdded(headers.name(i), headers.value(i));
      }
    }
    return request.withHeaders(all);
  }

  private Handler chain(CallOptions options, boolean buffered) {
    Handler chain =
        options.networkFilters == null ? transport : transport.with(options.networkFilters);
    chain = chain.with(new DecompressionFilter(compression, options.decompress, codec));
    if (options.cookieJar != null) {
      chain = chain.with(options.cookieJar);
    }
    if (options.auth != null) {
      chain = chain.with(RedirectFilter.withinOrigin(options.auth));
    }
    if (options.followRedirects) {
      chain = chain.with(new RedirectFilter(maxRedirects, options.cookieJar == null));
    }
    if (options.filters == null) {
      return chain;
    }
    if (buffered) {
      // Inside the filters, so that a retry or a breaker sees a body that is cut short or stalls.
      chain =
          chain.with(
              (request, next) ->
                  Futures.call(next, request)
                      .thenCompose(response -> Responses.buffer(response, limits)));
    }
    return chain.with(options.filters).with(ClientPipeline::ensureUrl);
  }

  /** Gives the request's URL to a response that a filter created, and so has none. */
  private static CompletionStage<Response> ensureUrl(Request request, Handler next) {
    return Futures.call(next, request)
        .thenApply(
            response -> {
              try {
                requireNonNull(response, "A filter answered with null").url();
                return response;
              } catch (IllegalStateException noUrl) {
                return response.withUrl(request.url());
              }
            });
  }

  void close() {
    inFlight.refuseNew();
    if (Threads.onIoThread()) {
      Threads.daemons("understudy-stop").newThread(this::close).start();
    } else {
      closeTransport.accept(inFlight.finish(closeTimeout));
    }
  }
}
