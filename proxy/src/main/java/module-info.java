/** Forwarding, address rewriting, CORS and HTTPS interception. */
module dev.understudy.proxy {
  requires transitive dev.understudy.core;
  requires dev.understudy.transport;
  requires org.slf4j;

  exports dev.understudy.proxy;
}
