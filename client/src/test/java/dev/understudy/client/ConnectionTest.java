package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.failureOf;
import static dev.understudy.client.Outcomes.textOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.ConnectFailedException;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Response;
import dev.understudy.http.internal.concurrent.Threads;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import dev.understudy.testing.TestTls;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.ChannelPromise;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ConnectionTest {
  private static final String OK = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok";

  private static RawSocket warm(Client client, RawOrigin origin) throws IOException {
    CompletableFuture<Response> first = client.url(origin.url()).get();
    RawSocket socket = origin.accept();
    socket.readHead();
    socket.send(OK);
    await(first);
    return socket;
  }

  @Test
  void aStaleConnectionIsReplacedForAnIdempotentRequest() throws Exception {
    try (RawOrigin origin = new RawOrigin();
        Client client = Client.create()) {
      RawSocket stale = warm(client, origin);
      CompletableFuture<Response> call = client.url(origin.url()).put(Body.text("again"));
      stale.readMessage();
      stale.close();
      RawSocket fresh = origin.accept();
      assertThat(fresh.readMessage()).endsWith("again");
      fresh.send(OK);
      assertThat(textOf(call)).isEqualTo("ok");
    }
  }

  @Test
  void aPostThatMayHaveArrivedIsNeverSentAgain() throws Exception {
    try (RawOrigin origin = new RawOrigin();
        Client client = Client.builder().filter(Retry.builder().build()).build()) {
      RawSocket stale = warm(client, origin);
      CompletableFuture<Response> call = client.url(origin.url()).post(Body.text("once"));
      stale.readMessage();
      stale.close();
      assertThat(failureOf(call)).isInstanceOf(ConnectionLostException.class);
    }
  }

  @Test
  void aRefusalAndAnUnknownHostAreNamed() throws Exception {
    int port = RawSocket.freePort();
    try (Client client = Client.builder().resolver(host -> List.of()).build()) {
      assertThat(failureOf(client.url("http://127.0.0.1:" + port).get()))
          .isInstanceOf(ConnectFailedException.class)
          .hasMessageContaining("127.0.0.1:" + port);
      assertThat(failureOf(client.url("http://nowhere.test").get()))
          .isInstanceOf(ConnectFailedException.class)
          .hasMessageContaining("nowhere.test is unknown");
    }
  }

  @Test
  void aSlowLookUpHoldsUpNoOtherCallAndFurtherAddressesAreTried() throws Exception {
    CompletableFuture<List<InetAddress>> addresses = new CompletableFuture<>();
    CompletableFuture<Boolean> onIoThread = new CompletableFuture<>();
    try (Jetty jetty = Jetty.start(Jetty::echo);
        Client client =
            Client.builder()
                .resolver(
                    host -> {
                      onIoThread.complete(Threads.onIoThread());
                      return await(addresses);
                    })
                .build()) {
      CompletableFuture<Response> named =
          client
              .url(jetty.url())
              .get()
              .thenCompose(first -> client.url("http://two.test:" + jetty.port()).get());
      assertThat(await(onIoThread)).isFalse();
      assertThat(await(client.url(jetty.url()).get()).status()).isEqualTo(200);
      addresses.complete(
          List.of(
              InetAddress.getByAddress(new byte[] {127, 0, 0, 2}),
              InetAddress.getLoopbackAddress()));
      assertThat(textOf(named)).contains("host: two.test:");
    }
  }

  @Test
  void plainHttp2CarriesManyCallsOnOneConnection() throws Exception {
    try (Jetty jetty = Jetty.start(e -> e.send("" + e.connection()));
        Client client = Client.builder().http2PriorKnowledge(true).build()) {
      List<Response> all =
          IntStream.range(0, 20).mapToObj(i -> client.url(jetty.url()).get()).toList().stream()
              .map(Outcomes::await)
              .toList();
      assertThat(all).extracting(Response::version).containsOnly("HTTP/2");
      assertThat(all.stream().map(response -> response.body().text()).distinct()).hasSize(1);
    }
  }

  @Test
  void aHookSeesTheBytesOfEachConnection() throws Exception {
    List<String> written = new CopyOnWriteArrayList<>();
    ClientBuilder builder =
        Client.builder()
            .pipeline(
                ChannelPipeline.class,
                pipeline ->
                    pipeline.addLast(
                        new ChannelDuplexHandler() {
                          @Override
                          public void write(
                              ChannelHandlerContext context,
                              Object message,
                              ChannelPromise promise) {
                            written.add(((ByteBuf) message).toString(UTF_8));
                            context.write(message, promise);
                          }
                        }));
    try (Jetty jetty = Jetty.startTls(TestTls.localhost().context(), tls -> {}, Jetty::echo);
        Client client = builder.tls(TestTls.localhost().context()).http2(false).build()) {
      await(client.url(jetty.url() + "/seen").get());
      assertThat(written.get(0)).startsWith("GET /seen HTTP/1.1");
    }
  }

  @Test
  void withoutStaleRetriesADeadPooledConnectionFailsTheCall() throws Exception {
    try (RawOrigin origin = new RawOrigin();
        Client client = Client.builder().staleConnectionRetries(0).build()) {
      RawSocket stale = warm(client, origin);
      CompletableFuture<Response> call = client.url(origin.url()).get();
      stale.readHead();
      stale.close();
      assertThat(failureOf(call)).isInstanceOf(ConnectionLostException.class);
    }
  }

  @Test
  void atMaxConnectionsACallWaitsAndThenReplacesAnotherHostsConnection() throws Exception {
    try (RawOrigin one = new RawOrigin();
        RawOrigin other = new RawOrigin();
        Client client = Client.builder().maxConnections(1).build()) {
      CompletableFuture<Response> first = client.url(one.url()).get();
      RawSocket only = one.accept();
      only.readHead();
      CompletableFuture<Response> second = client.url(other.url()).get();
      only.send(OK);
      assertThat(textOf(first)).isEqualTo("ok");
      assertThat(only.readToEnd()).isEmpty();
      RawSocket next = other.accept();
      next.readHead();
      next.send(OK);
      assertThat(textOf(second)).isEqualTo("ok");
    }
  }
}
