/** An asynchronous, streaming HTTP client. */
module dev.understudy.client {
  requires transitive dev.understudy.core;
  requires dev.understudy.transport;
  requires org.slf4j;

  exports dev.understudy.client;
}
