package dev.understudy.transport;

import dev.understudy.http.Attribute;
import dev.understudy.http.Body;

/**
 * An attribute of a 101 response, or of a 2xx to CONNECT: from here on the connection carries raw
 * bytes. The response's body is what flows to the caller, and the caller's bytes go in here.
 */
@FunctionalInterface
public interface Tunnel {
  Attribute<Tunnel> KEY = Attribute.named("tunnel");

  /** Called once, with the stream of the caller's bytes, which it reads or closes. */
  void connect(Body fromCaller);
}
