/** An asynchronous, streaming HTTP client. */
// Typesafe Config has a fixed module name, though no descriptor.
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"})
module dev.understudy.client {
  requires transitive dev.understudy.core;
  requires transitive typesafe.config;
  requires dev.understudy.transport;
  requires java.security.jgss;
  requires org.slf4j;

  exports dev.understudy.client;
}
