package dev.understudy.transport;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Handler;
import dev.understudy.http.Limits;
import dev.understudy.http.Response;
import dev.understudy.testing.Feed;
import dev.understudy.testing.TestTls;
import dev.understudy.transport.client.ClientTransport;
import dev.understudy.transport.server.InMemoryTransport;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

class ContractTest {
  @Nested
  class InMemoryCalls extends Contract {
    @Override
    void connect(Handler handler) {
      use(new InMemoryTransport(handler, Limits.defaults()), "http://localhost");
    }
  }

  abstract static class OverSockets extends Contract {
    private final boolean tls;
    private final boolean http2;

    OverSockets(boolean tls, boolean http2) {
      this.tls = tls;
      this.http2 = http2;
    }

    @Override
    void connect(Handler handler) {
      Sites sites = new Sites();
      SSLContext context = tls ? TestTls.localhost().context() : null;
      int port = sites.server(handler, Limits.defaults(), context).address().getPort();
      ClientTransport client =
          sites.client(
              settings -> {
                settings.tls = context;
                settings.http2 = http2;
                settings.http2PriorKnowledge = http2;
                settings.maxConnectionsPerHost = 16;
              });
      use(client, (tls ? "https" : "http") + "://127.0.0.1:" + port, sites);
    }

    @Test
    void bothSidesAgreeOnTheProtocol() {
      answer(request -> Response.ok(Body.text(request.version())));
      Response response = send(request("GET", "/"));
      assertThat(response.version())
          .isEqualTo(response.body().text())
          .isEqualTo(http2 ? "HTTP/2" : "HTTP/1.1");
    }

    @Test
    void callsInTurnShareOneConnection() {
      answer(request -> Response.ok(Body.text(request.remoteAddress().orElseThrow().toString())));
      assertThat(
              IntStream.range(0, 20)
                  .mapToObj(i -> send(request("GET", "/")).body().text())
                  .distinct())
          .hasSize(1);
    }

    @Test
    void waitingOnAnIoThreadFailsAtOnce() {
      connect(
          request -> {
            Throwable failure =
                org.assertj.core.api.Assertions.catchThrowable(() -> request.body().bytes());
            return completedFuture(Response.of(400, Body.text(failure.getMessage())));
          });
      assertThat(send(request("POST", "/").withBody(Body.stream(new Feed()))).body().text())
          .contains("would block the I/O thread");
    }

    @Test
    void aFailingUploadFailsTheCallAndTheHandlersRead() throws Exception {
      CompletableFuture<CompletableFuture<Body>> reading = new CompletableFuture<>();
      connect(
          request -> {
            reading.complete(request.body().buffer());
            return new CompletableFuture<>();
          });
      Feed upload = new Feed();
      CompletableFuture<Response> call = start(request("POST", "/").withBody(Body.stream(upload)));
      upload.send("half");
      CompletableFuture<Body> body = await(reading);
      upload.fail(new IllegalStateException("the source broke"));
      assertThatThrownBy(() -> await(call)).hasMessage("the source broke");
      assertThatThrownBy(() -> await(body)).isInstanceOf(ConnectionLostException.class);
    }
  }

  @Nested
  class OverHttp1 extends OverSockets {
    OverHttp1() {
      super(false, false);
    }
  }

  @Nested
  class OverHttp1WithTls extends OverSockets {
    OverHttp1WithTls() {
      super(true, false);
    }
  }

  @Nested
  class OverHttp2 extends OverSockets {
    OverHttp2() {
      super(false, true);
    }
  }

  @Nested
  class OverHttp2WithTls extends OverSockets {
    OverHttp2WithTls() {
      super(true, true);
    }
  }
}
