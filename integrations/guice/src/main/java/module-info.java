/** Builds an application from Guice modules. */
// Guice has a fixed module name, though no descriptor.
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"})
module dev.understudy.guice {
  requires transitive com.google.guice;
  requires transitive dev.understudy.server;

  exports dev.understudy.guice;
}
