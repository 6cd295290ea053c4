/**
 * Sockets, TLS, HTTP/1.1 and HTTP/2, and the connection pool. For Understudy's own modules only.
 */
@SuppressWarnings("module") // The friends below are built later.
module dev.understudy.transport {
  requires transitive dev.understudy.core;
  requires io.netty.buffer;
  requires io.netty.codec;
  requires io.netty.codec.http;
  requires io.netty.codec.http2;
  requires io.netty.common;
  requires io.netty.handler;
  requires io.netty.handler.proxy;
  requires io.netty.transport;
  requires org.slf4j;

  exports dev.understudy.transport to
      dev.understudy.client,
      dev.understudy.server,
      dev.understudy.proxy,
      dev.understudy.stubs,
      dev.understudy.cli;
  exports dev.understudy.transport.websocket to
      dev.understudy.stubs;
  exports dev.understudy.transport.client to
      dev.understudy.client,
      dev.understudy.proxy;
  exports dev.understudy.transport.server to
      dev.understudy.client,
      dev.understudy.server,
      dev.understudy.junit;
  exports dev.understudy.transport.tls to
      dev.understudy.client,
      dev.understudy.server,
      dev.understudy.proxy,
      dev.understudy.cli;
}
