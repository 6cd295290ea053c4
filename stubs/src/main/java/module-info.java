/** Stubs in the WireMock format: matching, responding, recording, the journal and the admin API. */
// Several of the libraries have no module descriptor, and the modules named below are built later.
@SuppressWarnings({"requires-automatic", "module"})
module dev.understudy.stubs {
  requires transitive dev.understudy.core;
  requires transitive dev.understudy.proxy;
  requires transitive dev.understudy.server;
  requires com.github.jknack.handlebars;
  requires com.github.jknack.handlebars.helper.ext;
  requires com.github.luben.zstd_jni;
  requires com.networknt.schema;
  requires com.nimbusds.jose.jwt;
  requires dev.understudy.transport;
  requires org.slf4j;
  requires org.snakeyaml.engine;
  requires org.xmlunit;
  requires org.xmlunit.placeholder;
  requires tools.jackson.databind;

  exports dev.understudy.stubs;
  exports dev.understudy.stubs.internal.json to
      dev.understudy.contracts;
  exports dev.understudy.stubs.internal.match to
      dev.understudy.contracts;
  exports dev.understudy.stubs.internal.outcome to
      dev.understudy.contracts;
  exports dev.understudy.stubs.internal.spi to
      dev.understudy.contracts,
      dev.understudy.redis;

  uses dev.understudy.stubs.internal.spi.SharedStore.Provider;
}
