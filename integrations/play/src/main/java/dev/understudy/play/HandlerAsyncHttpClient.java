package dev.understudy.play;

import dev.understudy.client.Client;
import dev.understudy.http.Handler;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import play.shaded.ahc.org.asynchttpclient.AsyncCompletionHandlerBase;
import play.shaded.ahc.org.asynchttpclient.AsyncHandler;
import play.shaded.ahc.org.asynchttpclient.AsyncHttpClient;
import play.shaded.ahc.org.asynchttpclient.AsyncHttpClientConfig;
import play.shaded.ahc.org.asynchttpclient.BoundRequestBuilder;
import play.shaded.ahc.org.asynchttpclient.ClientStats;
import play.shaded.ahc.org.asynchttpclient.DefaultAsyncHttpClientConfig;
import play.shaded.ahc.org.asynchttpclient.ListenableFuture;
import play.shaded.ahc.org.asynchttpclient.Request;
import play.shaded.ahc.org.asynchttpclient.RequestBuilder;
import play.shaded.ahc.org.asynchttpclient.Response;
import play.shaded.ahc.org.asynchttpclient.SignatureCalculator;

/**
 * The engine under Play's {@code WSClient}, with a handler in place of the network. Replacing only
 * this layer leaves Play's own request building, filters, signing and body readers in use.
 */
final class HandlerAsyncHttpClient implements AsyncHttpClient {
  private final AsyncHttpClientConfig config = new DefaultAsyncHttpClientConfig.Builder().build();
  private final Client client;
  private final boolean ownsClient;
  private volatile @Nullable SignatureCalculator signer;
  private volatile boolean closed;

  HandlerAsyncHttpClient(Handler handler) {
    ownsClient = !(handler instanceof Client);
    client = handler instanceof Client given ? given : Client.of(handler);
  }

  @Override
  public <T> ListenableFuture<T> executeRequest(Request request, AsyncHandler<T> handler) {
    AhcDelivery<T> delivery = new AhcDelivery<>(request.getUri(), handler);
    try {
      if (closed) {
        throw new IllegalStateException("The WSClient is closed");
      }
      delivery.send(AhcRequests.toCall(request, client));
    } catch (RuntimeException e) {
      delivery.abort(e);
    }
    return delivery;
  }

  @Override
  public <T> ListenableFuture<T> executeRequest(RequestBuilder request, AsyncHandler<T> handler) {
    return executeRequest(request.build(), handler);
  }

  @Override
  public ListenableFuture<Response> executeRequest(Request request) {
    return executeRequest(request, new AsyncCompletionHandlerBase());
  }

  @Override
  public ListenableFuture<Response> executeRequest(RequestBuilder request) {
    return executeRequest(request.build());
  }

  @Override
  public BoundRequestBuilder prepare(String method, String url) {
    return new BoundRequestBuilder(this, method, false).setUrl(url).setSignatureCalculator(signer);
  }

  @Override
  public BoundRequestBuilder prepareRequest(Request request) {
    return new BoundRequestBuilder(this, request).setSignatureCalculator(signer);
  }

  @Override
  public BoundRequestBuilder prepareRequest(RequestBuilder request) {
    return prepareRequest(request.build());
  }

  @Override
  public BoundRequestBuilder prepareGet(String url) {
    return prepare("GET", url);
  }

  @Override
  public BoundRequestBuilder prepareConnect(String url) {
    return prepare("CONNECT", url);
  }

  @Override
  public BoundRequestBuilder prepareOptions(String url) {
    return prepare("OPTIONS", url);
  }

  @Override
  public BoundRequestBuilder prepareHead(String url) {
    return prepare("HEAD", url);
  }

  @Override
  public BoundRequestBuilder preparePost(String url) {
    return prepare("POST", url);
  }

  @Override
  public BoundRequestBuilder preparePut(String url) {
    return prepare("PUT", url);
  }

  @Override
  public BoundRequestBuilder prepareDelete(String url) {
    return prepare("DELETE", url);
  }

  @Override
  public BoundRequestBuilder preparePatch(String url) {
    return prepare("PATCH", url);
  }

  @Override
  public BoundRequestBuilder prepareTrace(String url) {
    return prepare("TRACE", url);
  }

  @Override
  public AsyncHttpClient setSignatureCalculator(@Nullable SignatureCalculator signer) {
    this.signer = signer;
    return this;
  }

  @Override
  public AsyncHttpClientConfig getConfig() {
    return config;
  }

  /** Empty: any connections belong to the handler. */
  @Override
  public ClientStats getClientStats() {
    return new ClientStats(Map.of());
  }

  @Override
  public void flushChannelPoolPartitions(Predicate<Object> partitions) {}

  @Override
  public boolean isClosed() {
    return closed;
  }

  @Override
  public void close() {
    closed = true;
    if (ownsClient) {
      client.close();
    }
  }
}
