package dev.understudy.junit;

import dev.understudy.junit.internal.AnnotationLevel;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.platform.commons.support.AnnotationSupport;
import org.junit.platform.commons.support.ReflectionSupport;

/**
 * A field or method of a test class that gives a component's replacement.
 *
 * @param declaredAt the class that declares it
 */
record ComponentReplacement(Member member, AnnotationLevel declaredAt) {
  /** Compares by identity, since a mock may override {@code equals}. */
  private static final class IdentityKey {
    private final Object value;

    IdentityKey(Object value) {
      this.value = value;
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof IdentityKey that && value == that.value;
    }

    @Override
    public int hashCode() {
      return System.identityHashCode(value);
    }
  }

  /** The replacements declared at one level. Names are looked up from the test outwards. */
  static List<ComponentReplacement> at(AnnotationLevel level, List<AnnotationLevel> around) {
    List<ComponentReplacement> found = new ArrayList<>();
    if (level.element() instanceof Class<?> type) {
      Arrays.stream(type.getDeclaredFields())
          .filter(field -> AnnotationSupport.isAnnotated(field, Replace.class))
          .forEach(field -> found.add(new ComponentReplacement(field, level)));
    }
    level
        .find(Replace.class)
        .ifPresent(
            replace -> {
              if (replace.value().length == 0) {
                throw new ExtensionConfigurationException(
                    "@Replace on "
                        + level.element()
                        + " must name the field or method that gives the replacement");
              }
              Arrays.stream(replace.value()).forEach(name -> found.add(named(name, around)));
            });
    return found;
  }

  private static ComponentReplacement named(String name, List<AnnotationLevel> around) {
    for (AnnotationLevel level : around) {
      if (level.element() instanceof Class<?> type) {
        Optional<Member> member =
            Stream.<Member>concat(
                    Arrays.stream(type.getDeclaredFields()),
                    Arrays.stream(type.getDeclaredMethods())
                        .filter(
                            method ->
                                method.getParameterCount() == 0
                                    && method.getReturnType() != void.class
                                    && !method.isBridge()))
                .filter(candidate -> candidate.getName().equals(name))
                .findFirst();
        if (member.isPresent()) {
          return new ComponentReplacement(member.get(), level);
        }
      }
    }
    throw new ExtensionConfigurationException(
        "@Replace names "
            + name
            + ", but the test has no such field, nor such a method without parameters");
  }

  Class<?> type() {
    return member instanceof Field field ? field.getType() : ((Method) member).getReturnType();
  }

  /**
   * The context that it lives as long as; empty if that is a test and {@code current} is a class.
   */
  Optional<ExtensionContext> owner(ExtensionContext current) {
    if (Modifier.isStatic(member.getModifiers())) {
      return Optional.of(current.getRoot());
    }
    return declaredAt.context().getTestInstance().isPresent()
        ? Optional.of(declaredAt.context())
        : Optional.of(current)
            .filter(test -> test.getTestInstance().isPresent() && test.getTestMethod().isPresent());
  }

  /**
   * Tells whether two applications were given the same thing. A method is called once for each
   * start.
   */
  Object identity(ExtensionContext current) {
    return member instanceof Field ? List.of(type(), new IdentityKey(value(current))) : member;
  }

  Object value(ExtensionContext current) {
    Object instance =
        Modifier.isStatic(member.getModifiers())
            ? null
            : current
                .getRequiredTestInstances()
                .findInstance(declaredAt.context().getRequiredTestClass())
                .orElseThrow();
    Object value =
        member instanceof Field field
            ? ReflectionSupport.tryToReadFieldValue(field, instance)
                .getOrThrow(e -> new ExtensionConfigurationException("Cannot read " + field, e))
            : ReflectionSupport.invokeMethod((Method) member, instance);
    if (value == null) {
      throw new ExtensionConfigurationException(
          "The replacement "
              + member.getName()
              + " is null when the application starts; set it before anything of the application is injected");
    }
    return value;
  }
}
