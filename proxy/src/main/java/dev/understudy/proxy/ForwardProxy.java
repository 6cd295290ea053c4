package dev.understudy.proxy;

import dev.understudy.http.Filter;
import dev.understudy.http.Handler;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.call.CallerConnection;
import dev.understudy.proxy.internal.ProxyAttributes;
import dev.understudy.transport.Interception;
import java.util.concurrent.CompletionStage;

/**
 * Serves programs that use this server as their HTTP proxy: requests for a whole URL, and CONNECT.
 * A host that is not allowed gets 403 before any look-up or connection.
 *
 * <p>Allowed requests go to the next handler with the destination as their URL, so that stubs and a
 * recorder see them; {@link Forwarder#toNamedHosts} at the end of the chain sends them on. Requests
 * for the server's own address pass through as they are.
 */
public final class ForwardProxy implements Filter {
  private final AllowList allowed;

  /** Answers an allowed CONNECT. */
  private final Filter tunnels;

  private ForwardProxy(AllowList allowed, Filter tunnels) {
    this.allowed = allowed;
    this.tunnels = tunnels;
  }

  /** Passes tunnels untouched through this forwarder, and so past the next handler. */
  public static ForwardProxy tunnelling(AllowList allowed, Forwarder forwarder) {
    return new ForwardProxy(allowed, (connect, next) -> forwarder.toNamedHost(connect));
  }

  /**
   * Opens tunnels with certificates from this authority, which callers must trust, and gives the
   * requests inside to the next handler. That makes no connection to the host, which need not
   * exist. A request for any host but its tunnel's gets 421.
   */
  public static ForwardProxy intercepting(AllowList allowed, CertificateAuthority authority) {
    return new ForwardProxy(
        allowed,
        (connect, next) -> {
          Url tunnel = connect.url();
          return authority
              .contextFor(HostNames.canonical(tunnel.host()))
              .thenApply(
                  tls ->
                      Response.of(200)
                          .withAttribute(
                              Interception.KEY,
                              new Interception(
                                  tls, request -> handleInTunnel(tunnel, request, next))));
        });
  }

  @Override
  public CompletionStage<Response> apply(Request request, Handler next) {
    boolean connect = request.method().equals("CONNECT");
    if (!connect
        && !request
            .attribute(CallerConnection.KEY)
            .map(CallerConnection::usedAbsoluteForm)
            .orElse(false)) {
      return next.handle(request);
    }
    Url url = request.url();
    if (!allowed.allows(url)) {
      return AllowList.refuse(request, url);
    } else if (connect && !HostNames.hasPort(url)) {
      return ProxyErrorResponses.refuse(
          request, 400, "CONNECT needs a host and a port, as in example.com:443");
    }
    return connect ? tunnels.apply(request, next) : next.handle(named(request, url));
  }

  /**
   * Makes this URL the request's destination, with a {@code Host} that agrees (RFC 9112, section
   * 3.2.2).
   */
  static Request named(Request request, Url url) {
    return request
        .withUrl(url)
        .withHeader("Host", url.authority())
        .withAttribute(ProxyAttributes.NAMED, true);
  }

  private static CompletionStage<Response> handleInTunnel(
      Url tunnel, Request request, Handler next) {
    Url url = request.url();
    if (request.method().equals("CONNECT")
        || !TargetUrls.isHttp(url)
        || !HostNames.canonical(url.host()).equals(HostNames.canonical(tunnel.host()))
        || (HostNames.hasPort(url) && url.port() != tunnel.port())) {
      return ProxyErrorResponses.refuse(
          request,
          421,
          "This tunnel leads only to "
              + tunnel.authority()
              + "; open another for "
              + url.authority());
    }
    return next.handle(
        named(
            request,
            url.port() == tunnel.port()
                ? url
                : Url.of(url.scheme() + "://" + tunnel.authority()).withTarget(url.target())));
  }
}
