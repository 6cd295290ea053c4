package dev.understudy.junit.internal;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.platform.commons.support.AnnotationSupport;

/**
 * One place around a test that can carry annotations.
 *
 * @param context the context that ends when all tests of this place have; for a method, the one
 *     test's
 * @param element the method, a test class, or one of its superclasses
 */
public record AnnotationLevel(ExtensionContext context, AnnotatedElement element) {
  /**
   * The places from the nearest outwards: the test, its class, the superclasses, and then the
   * enclosing classes likewise.
   */
  public static List<AnnotationLevel> around(ExtensionContext context) {
    List<AnnotationLevel> levels = new ArrayList<>();
    AnnotatedElement previous = null;
    for (ExtensionContext at = context; at != null; at = at.getParent().orElse(null)) {
      AnnotatedElement element = at.getElement().orElse(null);
      // A template and its invocations have the same element; the invocation stands for both.
      if (element == null || element.equals(previous)) {
        continue;
      }
      previous = element;
      if (element instanceof Class<?> testClass) {
        for (Class<?> type = testClass;
            type != null && type != Object.class;
            type = type.getSuperclass()) {
          levels.add(new AnnotationLevel(at, type));
        }
      } else {
        levels.add(new AnnotationLevel(at, element));
      }
    }
    return levels;
  }

  /** The nearest place with this annotation. */
  public static Optional<AnnotationLevel> nearest(
      ExtensionContext context, Class<? extends Annotation> type) {
    return around(context).stream().filter(level -> level.find(type).isPresent()).findFirst();
  }

  /** Of two contexts on one path, the one that ends first. */
  public static ExtensionContext shorter(ExtensionContext one, ExtensionContext other) {
    return other.getUniqueId().length() > one.getUniqueId().length() ? other : one;
  }

  public <A extends Annotation> Optional<A> find(Class<A> type) {
    return AnnotationSupport.findAnnotation(element, type);
  }

  /** Every annotation of a repeatable type: first those written here, then those brought in. */
  public <A extends Annotation> List<A> findAll(Class<A> type) {
    List<A> found = new ArrayList<>(List.of(element.getDeclaredAnnotationsByType(type)));
    find(type).ifPresent(found::add);
    found.addAll(AnnotationSupport.findRepeatableAnnotations(element, type));
    return found.stream().distinct().toList();
  }

  public boolean isMethod() {
    return !(element instanceof Class<?>);
  }

  /** The context of the class that this place belongs to. */
  public Optional<ExtensionContext> classContext() {
    return around(context).stream()
        .filter(level -> !level.isMethod())
        .findFirst()
        .map(AnnotationLevel::context);
  }
}
