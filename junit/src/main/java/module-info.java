/** JUnit fixtures, in-memory requests and assertions for HTTP. */
// The friends below are built later, and JUnit 4 has a module name but no descriptor.
@SuppressWarnings({"module", "requires-automatic"})
module dev.understudy.junit {
  requires transitive dev.understudy.client;
  requires transitive dev.understudy.server;
  requires transitive dev.understudy.stubs;
  requires transitive org.assertj.core;
  requires static transitive org.junit.jupiter.api;
  requires static junit;
  requires dev.understudy.contracts;
  requires dev.understudy.transport;

  exports dev.understudy.junit;
  exports dev.understudy.junit.internal to
      dev.understudy.browser,
      dev.understudy.spring;

  uses dev.understudy.junit.internal.FixtureContainer;

  opens dev.understudy.junit to
      org.junit.platform.commons;
}
