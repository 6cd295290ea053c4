package dev.understudy.http.internal.call;

import dev.understudy.http.Attribute;
import dev.understudy.http.Response;
import java.net.InetSocketAddress;

/** The connection that a server received a request on. */
public interface CallerConnection {
  Attribute<CallerConnection> KEY = Attribute.named("caller");

  InetSocketAddress remoteAddress();

  InetSocketAddress localAddress();

  String version();

  /** Whether the request line named a whole URL, as a request to a forward proxy does. */
  boolean usedAbsoluteForm();

  /** Sends a 1xx response ahead of the final one, if the caller can take it. */
  void sendInterim(Response interim);

  /**
   * Says that the answer waits for an upstream or a delay. A caller that closes its sending side is
   * then taken to have hung up, at once.
   */
  default void cancelOnHalfClose() {}

  /**
   * Says that the request is one side of a conversation, as a gRPC stream is. Until the answer has
   * ended, a pause in its body is then not held against the slow-peer limit.
   */
  default void allowPauses() {}
}
