/** A small HTTP server with routes and applications. */
// The friend below is built later, and Typesafe Config has only an automatic module name.
@SuppressWarnings({"module", "requires-automatic", "requires-transitive-automatic"})
module dev.understudy.server {
  requires transitive dev.understudy.core;
  requires transitive dev.understudy.client;
  requires transitive java.sql;
  requires transitive typesafe.config;
  requires dev.understudy.transport;
  requires org.slf4j;
  requires static jakarta.validation;

  exports dev.understudy.server;
  exports dev.understudy.server.internal to
      dev.understudy.junit;
}
