/** Answers from an OpenAPI or WSDL document, and checks calls against it. */
module dev.understudy.contracts {
  requires transitive dev.understudy.core;
  requires transitive dev.understudy.stubs;
  requires com.networknt.schema;
  requires org.slf4j;
  requires tools.jackson.databind;

  exports dev.understudy.contracts;
}
