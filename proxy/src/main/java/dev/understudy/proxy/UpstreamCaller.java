package dev.understudy.proxy;

import dev.understudy.http.Handler;
import dev.understudy.http.Headers;
import dev.understudy.http.HttpException;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.internal.call.CallerConnection;
import dev.understudy.http.internal.protocol.Grpc;
import dev.understudy.http.internal.protocol.HopByHopHeaders;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.transport.ProxyServer;
import dev.understudy.transport.client.ClientTransport;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Sends prepared requests on, and turns whatever goes wrong, a loop included, into an answer. */
final class UpstreamCaller {
  /**
   * Once this many calls are pending, which a loop through other proxies would cause, requests get
   * a {@code Via} header that identifies them if they come back.
   */
  private static final int LOOP_CHECK_THRESHOLD = 500;

  private final Handler transport;
  private final @Nullable ProxyServer proxy;
  private final AtomicInteger waiting = new AtomicInteger();
  private final String pseudonym =
      "understudy-" + Long.toHexString(ThreadLocalRandom.current().nextLong());

  UpstreamCaller(Handler transport, @Nullable ProxyServer proxy) {
    this.transport = transport;
    this.proxy = proxy;
  }

  /**
   * The headers that go on: the end-to-end ones, and what this hop needs for trailers and
   * WebSocket.
   */
  static Headers outgoing(Request request) {
    Headers given = request.headers();
    Headers headers = HopByHopHeaders.strip(given);
    if (headers.size() == given.size()) {
      return headers;
    } else if (asksForWebSocket(request)) {
      return headers.withAdded("Connection", "Upgrade").withAdded("Upgrade", "websocket");
    }
    return HttpSyntax.tokens(given, "TE").contains("trailers")
        ? headers.withAdded("TE", "trailers").withAdded("Connection", "TE")
        : headers;
  }

  /**
   * No other upgrade is passed on: after one to h2c, requests would travel unseen by any filter.
   */
  private static boolean asksForWebSocket(Request request) {
    return HttpSyntax.tokens(request.headers(), "Upgrade").contains("websocket")
        && HttpSyntax.tokens(request.headers(), "Connection").contains("upgrade")
        && request.method().equals("GET")
        && request.version().equals("HTTP/1.1");
  }

  /**
   * Sends the request as it is. The target's answer loses its hop-by-hop headers, and then goes
   * through {@code adjust}.
   */
  CompletionStage<Response> send(Request request, UnaryOperator<Response> adjust) {
    if (targetsOwnSocket(request) || hasOwnVia(request)) {
      return ProxyErrorResponses.refuse(
          request,
          508,
          "Proxy loop: the way to "
              + request.url().origin()
              + " leads back to this proxy. Check the target and the upstream proxy");
    }
    Request outgoing =
        waiting.incrementAndGet() > LOOP_CHECK_THRESHOLD
            ? request.withAddedHeader("Via", "1.1 " + pseudonym)
            : request;
    if (Grpc.isCall(request)) {
      request.attribute(CallerConnection.KEY).ifPresent(CallerConnection::allowPauses);
      // gRPC exists only on HTTP/2, so a cleartext target must speak that.
      outgoing = outgoing.withAttribute(ClientTransport.PRIOR_KNOWLEDGE, true);
    }
    CompletionStage<Response> answer = transport.handle(outgoing);
    // A separate stage, since cancelling the returned one would skip the decrement.
    answer.whenComplete((response, failure) -> waiting.decrementAndGet());
    return answer.handle(
        (response, failure) ->
            failure == null
                ? adjust.apply(incoming(response))
                : ProxyErrorResponses.unanswered(request, failure));
  }

  private static Response incoming(Response response) {
    Headers headers = HopByHopHeaders.strip(response.headers());
    if (response.status() != 101) {
      return response.withHeaders(headers);
    } else if (HttpSyntax.tokens(response.headers(), "Upgrade").equals(List.of("websocket"))) {
      return response.withHeaders(
          headers.withAdded("Connection", "Upgrade").withAdded("Upgrade", "websocket"));
    }
    response.close();
    return ProxyErrorResponses.failed(
        502, new HttpException("The target switched to a protocol other than WebSocket"));
  }

  private boolean hasOwnVia(Request request) {
    return request.headers().all("Via").stream().anyMatch(via -> via.contains(pseudonym));
  }

  /** Whether the next hop is plainly the socket that the request came in on. */
  private boolean targetsOwnSocket(Request request) {
    InetSocketAddress local =
        request.attribute(CallerConnection.KEY).map(CallerConnection::localAddress).orElse(null);
    if (local == null
        || local.getPort() != (proxy == null ? request.url().port() : proxy.port())
        || local.getAddress() == null) {
      return false;
    }
    String host = proxy == null ? request.url().host() : proxy.host();
    return HostNames.canonical(host).equals(local.getAddress().getHostAddress())
        || (local.getAddress().isLoopbackAddress()
            && (host.equals("localhost") || host.equals("0.0.0.0")));
  }
}
