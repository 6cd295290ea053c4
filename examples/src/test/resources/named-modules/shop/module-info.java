// docs:start example-named-module
module shop {
  requires dev.understudy.guice;
  requires jakarta.validation;
  requires jakarta.el; // for Hibernate Validator

  opens shop; // its records, and what Guice makes
  opens assets; // a folder of resources
}
// docs:end example-named-module
