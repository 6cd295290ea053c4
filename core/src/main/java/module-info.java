/** The HTTP message model: requests, responses, bodies, handlers and filters. */
// zstd-jni has no module descriptor, and the modules named below are built later.
@SuppressWarnings({"requires-automatic", "module"})
module dev.understudy.core {
  requires transitive java.xml;
  requires transitive org.jspecify;
  requires static com.aayushatharva.brotli4j;
  requires static com.github.luben.zstd_jni;
  requires static com.fasterxml.jackson.databind;
  requires org.slf4j;
  requires tools.jackson.databind;

  exports dev.understudy.http;
  exports dev.understudy.http.internal to
      dev.understudy.transport,
      dev.understudy.client,
      dev.understudy.server,
      dev.understudy.proxy,
      dev.understudy.stubs,
      dev.understudy.contracts,
      dev.understudy.junit,
      dev.understudy.browser,
      dev.understudy.guice,
      dev.understudy.redis,
      dev.understudy.cli;
  exports dev.understudy.http.internal.call to
      dev.understudy.transport,
      dev.understudy.client,
      dev.understudy.server,
      dev.understudy.proxy,
      dev.understudy.stubs,
      dev.understudy.contracts,
      dev.understudy.junit,
      dev.understudy.browser,
      dev.understudy.guice,
      dev.understudy.redis,
      dev.understudy.cli;
  exports dev.understudy.http.internal.coding to
      dev.understudy.transport,
      dev.understudy.client,
      dev.understudy.server,
      dev.understudy.proxy,
      dev.understudy.stubs,
      dev.understudy.contracts,
      dev.understudy.junit,
      dev.understudy.browser,
      dev.understudy.guice,
      dev.understudy.redis,
      dev.understudy.cli;
  exports dev.understudy.http.internal.concurrent to
      dev.understudy.transport,
      dev.understudy.client,
      dev.understudy.server,
      dev.understudy.proxy,
      dev.understudy.stubs,
      dev.understudy.contracts,
      dev.understudy.junit,
      dev.understudy.browser,
      dev.understudy.guice,
      dev.understudy.redis,
      dev.understudy.cli;
  exports dev.understudy.http.internal.protocol to
      dev.understudy.transport,
      dev.understudy.client,
      dev.understudy.server,
      dev.understudy.proxy,
      dev.understudy.stubs,
      dev.understudy.contracts,
      dev.understudy.junit,
      dev.understudy.browser,
      dev.understudy.guice,
      dev.understudy.redis,
      dev.understudy.cli;
  exports dev.understudy.http.internal.redact to
      dev.understudy.transport,
      dev.understudy.client,
      dev.understudy.server,
      dev.understudy.proxy,
      dev.understudy.stubs,
      dev.understudy.contracts,
      dev.understudy.junit,
      dev.understudy.browser,
      dev.understudy.guice,
      dev.understudy.redis,
      dev.understudy.cli;
  exports dev.understudy.http.internal.stream to
      dev.understudy.transport,
      dev.understudy.client,
      dev.understudy.server,
      dev.understudy.proxy,
      dev.understudy.stubs,
      dev.understudy.contracts,
      dev.understudy.junit,
      dev.understudy.browser,
      dev.understudy.guice,
      dev.understudy.redis,
      dev.understudy.cli;
  exports dev.understudy.http.internal.text to
      dev.understudy.transport,
      dev.understudy.client,
      dev.understudy.server,
      dev.understudy.proxy,
      dev.understudy.stubs,
      dev.understudy.contracts,
      dev.understudy.junit,
      dev.understudy.browser,
      dev.understudy.guice,
      dev.understudy.redis,
      dev.understudy.cli;
}
