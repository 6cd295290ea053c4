package dev.understudy.bench;

import dev.understudy.client.Client;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import okhttp3.OkHttpClient;
import org.apache.hc.client5.http.async.methods.SimpleHttpResponse;
import org.apache.hc.client5.http.async.methods.SimpleRequestBuilder;
import org.apache.hc.client5.http.impl.async.CloseableHttpAsyncClient;
import org.apache.hc.client5.http.impl.async.HttpAsyncClients;
import org.apache.hc.client5.http.impl.nio.PoolingAsyncClientConnectionManagerBuilder;
import org.apache.hc.core5.concurrent.FutureCallback;
import org.apache.pekko.actor.ActorSystem;
import org.apache.pekko.stream.SystemMaterializer;
import org.asynchttpclient.AsyncHttpClient;
import org.asynchttpclient.Dsl;
import org.jspecify.annotations.Nullable;
import play.libs.ws.ahc.AhcWSClientConfigFactory;
import play.libs.ws.ahc.StandaloneAhcWSClient;

/**
 * One GET with each client, as its documentation has it: from the URL's text to the body's bytes.
 */
final class Clients {
  static final List<String> NAMES =
      List.of("Understudy", "AsyncHttpClient", "Vert.x", "Apache", "Play WS", "OkHttp", "JDK");

  @FunctionalInterface
  interface Getter {
    void get(BiConsumer<byte @Nullable [], @Nullable Throwable> done);
  }

  private Clients() {}

  static Getter create(String name, String url) {
    boolean http2 = url.startsWith("https:");
    return switch (name) {
      case "Understudy" -> {
        Client client = Client.create();
        yield done ->
            client.url(url).get().thenApply(response -> response.body().bytes()).whenComplete(done);
      }
      case "AsyncHttpClient" -> {
        AsyncHttpClient client = Dsl.asyncHttpClient();
        yield done ->
            client
                .prepareGet(url)
                .execute()
                .toCompletableFuture()
                .thenApply(response -> response.getResponseBodyAsBytes())
                .whenComplete(done);
      }
      case "Vert.x" -> {
        io.vertx.core.http.HttpClient client =
            Vertx.vertx()
                .createHttpClient(
                    http2
                        ? new HttpClientOptions()
                            .setProtocolVersion(HttpVersion.HTTP_2)
                            .setUseAlpn(true)
                        : new HttpClientOptions(),
                    new PoolOptions().setHttp1MaxSize(Lab.CONNECTIONS));
        yield done ->
            client
                .request(new RequestOptions().setMethod(HttpMethod.GET).setAbsoluteURI(url))
                .compose(
                    (HttpClientRequest request) -> request.send().compose(HttpClientResponse::body))
                .onComplete(
                    body -> done.accept(body.getBytes(), null),
                    failure -> done.accept(null, failure));
      }
      case "Apache" -> apache(url, http2);
      case "Play WS" -> {
        ActorSystem system = ActorSystem.create();
        StandaloneAhcWSClient client =
            StandaloneAhcWSClient.create(
                AhcWSClientConfigFactory.forConfig(
                    system.settings().config(), Clients.class.getClassLoader()),
                SystemMaterializer.get(system).materializer());
        yield done ->
            client
                .url(url)
                .get()
                .thenApply(response -> response.getBodyAsBytes().toArray())
                .whenComplete(done);
      }
      case "OkHttp" -> okHttp(url);
      case "JDK" -> {
        HttpClient client =
            HttpClient.newBuilder()
                .version(http2 ? HttpClient.Version.HTTP_2 : HttpClient.Version.HTTP_1_1)
                .build();
        yield done ->
            client
                .sendAsync(
                    HttpRequest.newBuilder(URI.create(url)).build(),
                    HttpResponse.BodyHandlers.ofByteArray())
                .thenApply(HttpResponse::body)
                .whenComplete(done);
      }
      default -> throw new IllegalArgumentException("There is no client " + name);
    };
  }

  private static Getter apache(String url, boolean http2) {
    CloseableHttpAsyncClient client =
        http2
            ? HttpAsyncClients.createHttp2Default()
            : HttpAsyncClients.custom()
                .setConnectionManager(
                    PoolingAsyncClientConnectionManagerBuilder.create()
                        .setMaxConnPerRoute(Lab.CONNECTIONS)
                        .setMaxConnTotal(Lab.CONNECTIONS)
                        .build())
                .build();
    client.start();
    return done ->
        client.execute(
            SimpleRequestBuilder.get(url).build(),
            new FutureCallback<SimpleHttpResponse>() {
              @Override
              public void completed(SimpleHttpResponse response) {
                done.accept(response.getBodyBytes(), null);
              }

              @Override
              public void failed(Exception failure) {
                done.accept(null, failure);
              }

              @Override
              public void cancelled() {
                failed(new CancellationException());
              }
            });
  }

  private static Getter okHttp(String url) {
    OkHttpClient client =
        new OkHttpClient.Builder()
            .connectionPool(new okhttp3.ConnectionPool(2 * Lab.CONNECTIONS, 5, TimeUnit.MINUTES))
            .build();
    client.dispatcher().setMaxRequests(2 * Lab.CONNECTIONS);
    client.dispatcher().setMaxRequestsPerHost(2 * Lab.CONNECTIONS);
    return done ->
        client
            .newCall(new okhttp3.Request.Builder().url(url).build())
            .enqueue(
                new okhttp3.Callback() {
                  @Override
                  public void onResponse(okhttp3.Call call, okhttp3.Response response)
                      throws IOException {
                    done.accept(response.body().bytes(), null);
                  }

                  @Override
                  public void onFailure(okhttp3.Call call, IOException failure) {
                    done.accept(null, failure);
                  }
                });
  }
}
