/** A small HTTP server with routes and applications. */
module dev.understudy.server {
  requires transitive dev.understudy.core;
  requires transitive dev.understudy.client;
  requires dev.understudy.transport;
  requires org.slf4j;

  exports dev.understudy.server;
}
