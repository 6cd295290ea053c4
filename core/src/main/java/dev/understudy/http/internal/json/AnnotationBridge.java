package dev.understudy.http.internal.json;

import java.lang.annotation.Annotation;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Shows the project's Jackson annotations to a private Jackson, which has its own copy of each. */
public final class AnnotationBridge {
  private AnnotationBridge() {}

  private static final ClassValue<Optional<Class<? extends Annotation>>> ORIGINALS =
      new ClassValue<>() {
        @Override
        protected Optional<Class<? extends Annotation>> computeValue(Class<?> copy) {
          try {
            Class<?> original =
                Class.forName(
                    JacksonClasses.ANNOTATIONS + copy.getSimpleName(),
                    false,
                    AnnotationBridge.class.getClassLoader());
            return original == copy
                ? Optional.empty()
                : Optional.of(original.asSubclass(Annotation.class));
          } catch (ClassNotFoundException absent) {
            return Optional.empty();
          }
        }
      };

  /** The project's counterpart of an annotation type, if it has one that is another class. */
  public static Optional<Class<? extends Annotation>> original(Class<? extends Annotation> copy) {
    return ORIGINALS.get(copy);
  }

  /** A view of the annotation as the other type. Members that it lacks have their defaults. */
  public static <A> A view(Annotation original, Class<A> copy) {
    return copy.cast(
        Proxy.newProxyInstance(
            copy.getClassLoader(),
            new Class<?>[] {copy},
            (proxy, member, arguments) ->
                member.getName().equals("annotationType")
                    ? copy
                    : valueOf(member, original, arguments)));
  }

  private static @Nullable Object valueOf(
      Method member, Annotation original, Object @Nullable [] arguments)
      throws ReflectiveOperationException {
    if (member.getDeclaringClass() == Object.class) {
      return member.invoke(original, arguments);
    }
    Method source;
    try {
      source = original.annotationType().getMethod(member.getName());
    } catch (NoSuchMethodException newer) {
      return member.getDefaultValue();
    }
    Object value = source.invoke(original);
    return value.equals(source.getDefaultValue())
        ? member.getDefaultValue()
        : convert(value, member.getReturnType(), member.getDeclaringClass().getClassLoader());
  }

  private static Object convert(Object value, Class<?> type, ClassLoader loader)
      throws ClassNotFoundException {
    if (value instanceof Annotation nested) {
      return view(nested, type);
    } else if (value instanceof Enum<?> constant) {
      return Arrays.stream(type.getEnumConstants())
          .filter(each -> ((Enum<?>) each).name().equals(constant.name()))
          .findFirst()
          .orElseThrow();
    } else if (value instanceof Class<?> named
        && named.getName().startsWith(JacksonClasses.ANNOTATIONS)) {
      String simple = named.getName().substring(JacksonClasses.ANNOTATIONS.length());
      return Class.forName("com.fasterxml.jackson.annotation." + simple, false, loader);
    } else if (value instanceof Object[] items) {
      Object converted = Array.newInstance(type.getComponentType(), items.length);
      for (int i = 0; i < items.length; i++) {
        Array.set(converted, i, convert(items[i], type.getComponentType(), loader));
      }
      return converted;
    }
    return value;
  }
}
