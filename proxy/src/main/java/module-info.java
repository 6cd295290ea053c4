/** Forwarding, address rewriting, CORS and HTTPS interception. */
@SuppressWarnings("module") // The friend below is built later.
module dev.understudy.proxy {
  requires transitive dev.understudy.core;
  requires dev.understudy.transport;
  requires org.slf4j;

  exports dev.understudy.proxy;
  exports dev.understudy.proxy.internal to
      dev.understudy.stubs;
}
