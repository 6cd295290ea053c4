package dev.understudy.server;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.AnnotatedParameterizedType;
import java.lang.reflect.AnnotatedType;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * Checks a record's Jakarta Validation constraints, and loads nothing of that library for a record
 * without any.
 */
final class ConstraintChecker {
  private static final ClassValue<Boolean> CONSTRAINED =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return isMarked(type)
              || Arrays.stream(type.getDeclaredFields())
                  .anyMatch(field -> isMarked(field) || hasMark(field.getAnnotatedType()))
              || Arrays.stream(type.getDeclaredMethods()).anyMatch(ConstraintChecker::isMarked)
              || Arrays.stream(type.getInterfaces()).anyMatch(this::get);
        }
      };

  private ConstraintChecker() {}

  /** The messages by field. {@code refused} says that the value is known to have errors. */
  static Map<String, List<String>> check(Object value, boolean refused) {
    return CONSTRAINED.get(value.getClass()) ? JakartaValidation.check(value, refused) : Map.of();
  }

  private static boolean hasMark(AnnotatedType type) {
    return isMarked(type)
        || (type instanceof AnnotatedParameterizedType generic
            && Arrays.stream(generic.getAnnotatedActualTypeArguments())
                .anyMatch(ConstraintChecker::hasMark));
  }

  private static boolean isMarked(AnnotatedElement element) {
    return Arrays.stream(element.getAnnotations())
        .map(Annotation::annotationType)
        .anyMatch(ConstraintChecker::isConstraint);
  }

  /** One of Jakarta's own, one that is declared a constraint, or the holder of a repeated one. */
  private static boolean isConstraint(Class<?> annotation) {
    return isJakarta(annotation)
        || Arrays.stream(annotation.getAnnotations())
            .map(Annotation::annotationType)
            .anyMatch(ConstraintChecker::isJakarta)
        || Arrays.stream(annotation.getDeclaredMethods())
            .map(method -> method.getReturnType().getComponentType())
            .anyMatch(item -> item != null && item.isAnnotation() && isConstraint(item));
  }

  private static boolean isJakarta(Class<?> annotation) {
    return annotation.getName().startsWith("jakarta.validation.");
  }
}
