/** Builds an application from Guice modules. */
// Guice has a fixed module name, though no descriptor.
@SuppressWarnings({"requires-automatic", "requires-transitive-automatic"})
module dev.understudy.guice {
  requires transitive com.google.guice;
  requires transitive dev.understudy.server;
  // Guice needs it and, as an automatic module, cannot say so.
  requires transitive jakarta.inject;

  exports dev.understudy.guice;
}
