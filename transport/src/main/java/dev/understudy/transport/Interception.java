package dev.understudy.transport;

import dev.understudy.http.Attribute;
import dev.understudy.http.Handler;
import javax.net.ssl.SSLContext;

/**
 * An attribute of a 2xx to CONNECT: the server itself speaks to the caller inside the tunnel, with
 * this certificate if the caller starts TLS, and gives the requests to this handler.
 */
public record Interception(SSLContext tls, Handler handler) {
  public static final Attribute<Interception> KEY = Attribute.named("interception");
}
