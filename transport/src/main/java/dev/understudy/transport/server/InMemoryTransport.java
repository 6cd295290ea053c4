package dev.understudy.transport.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.understudy.http.Body;
import dev.understudy.http.Cancellation;
import dev.understudy.http.ConnectionLostException;
import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.call.CallerConnection;
import dev.understudy.http.internal.call.WireFault;
import dev.understudy.http.internal.concurrent.CancellableFuture;
import dev.understudy.http.internal.concurrent.Futures;
import dev.understudy.http.internal.stream.PullSubscriber;
import dev.understudy.http.internal.stream.SerialSubscription;
import dev.understudy.http.internal.stream.Sources;
import dev.understudy.transport.wire.FramedMessage;
import dev.understudy.transport.wire.HeaderEncoding;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/** Calls a handler without sockets. Request and response arrive as they would over HTTP/1.1. */
public final class InMemoryTransport implements Handler {
  private record Loopback(InetSocketAddress localAddress, Optional<CallerConnection> outer)
      implements CallerConnection {
    @Override
    public InetSocketAddress remoteAddress() {
      return new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    }

    @Override
    public String version() {
      return "HTTP/1.1";
    }

    @Override
    public boolean usedAbsoluteForm() {
      return false;
    }

    @Override
    public void sendInterim(Response interim) {
      outer.ifPresent(caller -> caller.sendInterim(interim));
    }

    @Override
    public void cancelOnHalfClose() {
      outer.ifPresent(CallerConnection::cancelOnHalfClose);
    }

    @Override
    public void allowPauses() {
      outer.ifPresent(CallerConnection::allowPauses);
    }
  }

  private final Handler handler;
  private final Limits limits;

  /** A relative URL is taken to be on {@code http://localhost}. */
  public InMemoryTransport(Handler handler, Limits limits) {
    this.handler = handler;
    this.limits = limits;
  }

  @Override
  public CompletionStage<Response> handle(Request sent) {
    Cancellation cancellation = sent.cancellation().child();
    CancellableFuture<Response> result = new CancellableFuture<>(cancellation::cancel);
    cancellation.onCancel(result::fail);
    if (result.isDone()) {
      sent.body().close();
      return result;
    }
    Request received = receive(sent, cancellation);
    CompletionStage<Response> answer = Futures.call(handler, received);
    cancellation.onCancel(cause -> Futures.cancel(answer));
    answer.whenComplete(
        (given, failure) -> {
          if (given == null && result.isDone()) {
            received.body().close();
            return;
          }
          Response response = given != null ? given : ErrorResponses.forFailure(failure, received);
          try {
            Response delivered = deliver(response, received);
            if (!result.succeed(delivered)) {
              delivered.close();
            }
          } catch (RuntimeException e) {
            response.close();
            result.fail(e);
          }
        });
    return result;
  }

  private Request receive(Request sent, Cancellation cancellation) {
    Url url = sent.url();
    FramedMessage framed = FramedMessage.of(sent);
    String host = sent.header("Host").orElse(url.isAbsolute() ? url.authority() : "localhost");
    Headers.Builder headers = Headers.builder().add("Host", host);
    String target = HeaderEncoding.sendTarget(url.target());
    Url address =
        new RequestUrlResolver(url.isAbsolute() ? url.scheme() : "http")
            .of("GET", target.startsWith("/") || target.equals("*") ? target : "/" + target, host);
    return Request.of(sent.method(), address)
        .withBody(framed.body().withLimits(limits))
        .withHeaders(overTheWire(framed.http1Headers().without("Host"), headers))
        .withCancellation(cancellation)
        .withAttribute(
            CallerConnection.KEY,
            new Loopback(
                new InetSocketAddress(
                    InetAddress.getLoopbackAddress(), address.port() < 0 ? 0 : address.port()),
                sent.attribute(CallerConnection.KEY)));
  }

  private Response deliver(Response response, Request request) {
    Optional<WireFault> fault = response.attribute(WireFault.KEY);
    if (fault.isPresent()) {
      response.close();
      ConnectionLostException lost =
          new ConnectionLostException(
              "The connection to " + request.url().authority() + " was lost", null);
      if (fault.get() != WireFault.MALFORMED_CHUNK) {
        throw lost;
      }
      return Response.ok(Body.stream(Sources.<ByteBuffer>failed(lost)));
    }
    FramedMessage framed =
        FramedMessage.of(
            response.status() < 200
                ? ErrorResponses.text(501, "A tunnel needs a socket")
                : response,
            request.method());
    Body body = framed.body().withLimits(limits);
    return Response.of(
            response.status() < 200 ? 501 : response.status(),
            body.isBuffered()
                ? body
                : body.withStream(
                    subscriber -> new ResponseSubscription(subscriber, request).start(body),
                    body.length()))
        .withStatusText(new String(HeaderEncoding.of(response.statusText()), ISO_8859_1))
        .withHeaders(overTheWire(framed.http1Headers(), Headers.builder()));
  }

  private static Headers overTheWire(Headers headers, Headers.Builder received) {
    headers.forEach(
        (name, value) ->
            received.add(name, new String(HeaderEncoding.of(value), ISO_8859_1).trim()));
    return received.build();
  }

  /** A streamed response. A failure becomes a lost connection; cancelling cancels the request. */
  private static final class ResponseSubscription extends SerialSubscription<ByteBuffer> {
    private final Request request;
    private final PullSubscriber upstream = new PullSubscriber(this::signal);

    ResponseSubscription(Flow.Subscriber<? super ByteBuffer> subscriber, Request request) {
      super(subscriber);
      this.request = request;
    }

    void start(Body body) {
      open();
      request.cancellation().onCancel(this::abort);
      body.publisher().subscribe(upstream);
    }

    @Override
    protected @Nullable ByteBuffer poll() {
      try {
        return upstream.poll();
      } catch (RuntimeException e) {
        throw new ConnectionLostException(
            "The answer from "
                + request.url().authority()
                + " was cut short: "
                + Futures.describe(e),
            e);
      }
    }

    @Override
    protected boolean isExhausted() {
      return upstream.isExhausted();
    }

    @Override
    protected void release(@Nullable Throwable failure) {
      upstream.cancel();
      if (failure != null) {
        request.cancellation().cancel(failure);
      }
    }
  }
}
