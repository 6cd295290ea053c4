package dev.understudy.transport.client;

import dev.understudy.http.Request;
import dev.understudy.http.Url;
import dev.understudy.http.internal.protocol.HttpSyntax;
import dev.understudy.transport.ClientSettings;
import dev.understudy.transport.ProxyServer;
import org.jspecify.annotations.Nullable;

/** What requests must share in order to share a connection. */
record Route(
    boolean tls,
    String host,
    int port,
    @Nullable ProxyServer proxy,
    @Nullable Object partition,
    boolean http1Only,
    boolean priorKnowledge) {
  static Route of(Request request, ClientSettings settings) {
    Url url = request.url();
    String scheme = url.scheme();
    if (!url.isAbsolute() || !(scheme.equals("http") || scheme.equals("https"))) {
      throw new IllegalArgumentException(
          "Cannot call \""
              + HttpSyntax.printable(url.toString())
              + "\": a URL must start with http:// or https:// and a host");
    }
    boolean connect = request.method().equals("CONNECT");
    Object partition =
        connect ? new Object() : request.attribute(ClientTransport.PARTITION).orElse(null);
    return new Route(
        scheme.equals("https") && !connect,
        url.host(),
        url.port(),
        settings.proxy.apply(url).orElse(null),
        partition,
        partition != null || request.headers().contains("Upgrade"),
        scheme.equals("http") && request.attribute(ClientTransport.PRIOR_KNOWLEDGE).orElse(false));
  }

  /** Whether requests go to an HTTP proxy as whole URLs, rather than through a tunnel. */
  boolean usesAbsoluteForm() {
    return proxy != null && !proxy.socks() && !tls && !priorKnowledge;
  }

  boolean mayUseHttp2(ClientSettings settings) {
    return !http1Only
        && (tls
            ? settings.http2
            : priorKnowledge || (settings.http2PriorKnowledge && !usesAbsoluteForm()));
  }

  Route withHttp1Only() {
    return new Route(tls, host, port, proxy, partition, true, false);
  }

  String address() {
    return (host.indexOf(':') >= 0 ? "[" + host + "]" : host) + ":" + port;
  }

  @Override
  public String toString() {
    return address() + (proxy == null ? "" : " through " + proxy);
  }
}
