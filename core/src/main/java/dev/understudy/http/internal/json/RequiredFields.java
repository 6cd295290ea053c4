package dev.understudy.http.internal.json;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Parameter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The fields that a strict reading demands of one class. Not thread-safe while it is filled. */
public final class RequiredFields {
  private final Class<?> owner;

  /** For each field, its name and then its aliases. */
  private final List<List<String>> fields = new ArrayList<>();

  public RequiredFields(Class<?> owner) {
    this.owner = owner;
  }

  /**
   * Adds a field unless it is optional.
   *
   * @param member the field, setter or creator that receives it
   * @param index its position among the parameters of that setter or creator
   * @param marked whether an annotation or the Kotlin module calls it required
   */
  public void add(
      List<String> names, Class<?> type, @Nullable Member member, int index, boolean marked) {
    if (marked || !isOptional(type, member, index)) {
      fields.add(names);
    }
  }

  private boolean isOptional(Class<?> type, @Nullable Member member, int index) {
    if ("Kotlin".equals(JacksonClasses.traits(owner).language())
        || type.getName().startsWith("java.util.Optional")
        || type.getName().equals("scala.Option")) {
      return true;
    } else if (member instanceof Field field) {
      return isNullable(field) || isNullable(field.getAnnotatedType());
    } else if (member instanceof Executable receiver && index < receiver.getParameterCount()) {
      Parameter parameter = receiver.getParameters()[index];
      String scalaDefault = "$lessinit$greater$default$" + (index + 1);
      return isNullable(parameter)
          || isNullable(parameter.getAnnotatedType())
          || Arrays.stream(owner.getMethods())
              .anyMatch(each -> each.getName().equals(scalaDefault));
    }
    return true;
  }

  private static boolean isNullable(AnnotatedElement element) {
    return Arrays.stream(element.getAnnotations())
        .map(Annotation::annotationType)
        .anyMatch(type -> type.getSimpleName().equals("Nullable"));
  }

  /** Says what is missing from an object whose fields of these names are not null. */
  public Optional<String> complaint(Set<String> present) {
    List<String> missing =
        fields.stream()
            .filter(names -> Collections.disjoint(names, present))
            .map(names -> '"' + names.get(0) + '"')
            .toList();
    return missing.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "there is no value for " + String.join(", ", missing) + " of " + owner.getSimpleName());
  }
}
