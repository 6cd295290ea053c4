/** Stubs in the WireMock format: matching, responding, recording, the journal and the admin API. */
@SuppressWarnings("requires-automatic") // Several of the libraries have no module descriptor.
module dev.understudy.stubs {
  requires transitive dev.understudy.core;
  requires transitive dev.understudy.proxy;
  requires transitive dev.understudy.server;
  requires com.github.jknack.handlebars;
  requires com.github.jknack.handlebars.helper.ext;
  requires com.networknt.schema;
  requires dec;
  requires json.path;
  requires net.javacrumbs.jsonunit.core;
  requires org.hamcrest;
  requires org.slf4j;
  requires org.snakeyaml.engine;
  requires org.xmlunit;
  requires org.xmlunit.placeholder;
  requires tools.jackson.databind;

  exports dev.understudy.stubs;
}
