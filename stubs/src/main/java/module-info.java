/** Stubs in the WireMock format: matching, responding, recording, the journal and the admin API. */
module dev.understudy.stubs {
  requires transitive dev.understudy.core;
  requires org.slf4j;
  requires tools.jackson.databind;
}
