package dev.understudy.junit;

import dev.understudy.junit.internal.AnnotationLevel;
import java.util.Optional;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * How long a fixture lives, and so which tests share it. It is stopped at the end whatever has
 * failed.
 */
public enum Scope {
  /**
   * One test, with its set-up and tear-down methods. Each invocation of a parameterised test is
   * one.
   */
  TEST,
  /** The class that asks for it, with its nested classes. */
  CLASS,
  /** The whole run, for all the classes that ask for the same thing. */
  RUN;

  /** The context that owns a fixture; empty if it is a test's and {@code current} is a class. */
  Optional<ExtensionContext> owner(AnnotationLevel declared, ExtensionContext current) {
    return switch (this) {
      case RUN -> Optional.of(current.getRoot());
      case CLASS -> declared.classContext();
      case TEST -> current.getTestMethod().map(method -> current);
    };
  }
}
