package dev.understudy.junit.internal;

import java.util.Arrays;
import java.util.Optional;
import java.util.ServiceLoader;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A test framework that caches applications itself, and so has to own the stub servers whose URLs
 * are in their settings. The Spring integration provides it as a service.
 */
public interface FixtureContainer {
  /** The fixture that the test's application was started with, under this name and setting. */
  <T> Optional<T> find(ExtensionContext test, String name, String setting, Class<T> type);

  /**
   * The container of this test; empty unless Spring runs it.
   *
   * @throws ExtensionConfigurationException if Spring runs it and the integration is missing
   */
  static Optional<FixtureContainer> of(ExtensionContext test) {
    boolean spring =
        AnnotationLevel.around(test).stream()
            .flatMap(level -> level.findAll(ExtendWith.class).stream())
            .flatMap(extensions -> Arrays.stream(extensions.value()))
            .map(Class::getName)
            .anyMatch("org.springframework.test.context.junit.jupiter.SpringExtension"::equals);
    if (!spring) {
      return Optional.empty();
    }
    return Optional.of(
        ServiceLoader.load(FixtureContainer.class)
            .findFirst()
            .orElseThrow(
                () ->
                    new ExtensionConfigurationException(
                        "The setting of @WithStubs cannot reach Spring; add dev.understudy:understudy-spring to the test dependencies")));
  }
}
