package dev.understudy.server;

import static java.util.Objects.requireNonNull;

import dev.understudy.http.internal.concurrent.Futures;
import java.lang.annotation.Annotation;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fills one record from fields. It goes on after an error, so that the caller learns of all at
 * once.
 */
final class RecordBinder {
  private static final String REQUIRED = "is required";
  private static final int DEEPEST = 32;

  private final Map<String, List<String>> errors = new HashMap<>();
  private final SubmittedFields fields;

  /**
   * From an item's place in its list to the name that it was sent under, whose index may have gaps.
   */
  private final Map<String, String> sentAs = new HashMap<>();

  private int depth;

  RecordBinder(SubmittedFields fields) {
    this.fields = fields;
  }

  Map<String, List<String>> errors() {
    return errors;
  }

  <T> @Nullable T bind(Class<T> type) {
    T value = type.cast(record(type, ""));
    if (value != null) {
      // A constraint's message replaces "is required", but never a conversion error.
      ConstraintChecker.check(value, !errors.isEmpty())
          .forEach(
              (field, messages) ->
                  errors.merge(
                      asSent(field),
                      messages,
                      (ours, theirs) -> ours.equals(List.of(REQUIRED)) ? theirs : ours));
    }
    return value;
  }

  private String asSent(String path) {
    String name = "";
    for (String step : path.split("(?<=])", -1)) {
      name = sentAs.getOrDefault(name + step, name + step);
    }
    return name;
  }

  private @Nullable Object record(Class<?> type, String name) {
    if (++depth > DEEPEST) {
      throw new StatusException(400, "The form's fields are nested more than " + DEEPEST + " deep");
    }
    int errorsBefore = errors.size();
    RecordComponent[] components = type.getRecordComponents();
    @Nullable Object[] arguments = new Object[components.length];
    for (int i = 0; i < components.length; i++) {
      arguments[i] =
          component(
              components[i],
              name.isEmpty() ? components[i].getName() : name + "." + components[i].getName());
    }
    depth--;
    try {
      Constructor<?> constructor =
          type.getDeclaredConstructor(
              Arrays.stream(components).map(RecordComponent::getType).toArray(Class<?>[]::new));
      constructor.setAccessible(true);
      return constructor.newInstance(arguments);
    } catch (InvocationTargetException e) {
      Throwable cause = requireNonNull(e.getCause());
      if (errors.size() == errorsBefore) {
        if (!(cause instanceof IllegalArgumentException)) {
          throw Futures.unchecked(cause);
        }
        errors.put(name, List.of(Futures.describe(cause)));
      }
      return null;
    } catch (ReflectiveOperationException | InaccessibleObjectException e) {
      throw new IllegalArgumentException(
          "Cannot create a " + type.getName() + "; open its package to dev.understudy.server", e);
    }
  }

  private @Nullable Object component(RecordComponent component, String name) {
    Class<?> type = component.getType();
    boolean optional = type == boolean.class || isNullable(component);
    if (type.isRecord() && !optional && !FieldConverter.has(type)) {
      return record(type, name);
    }
    Object value = value(component.getGenericType(), name);
    if (value != null) {
      return value;
    } else if (!optional) {
      errors.putIfAbsent(name, List.of(REQUIRED));
    }
    return type.isPrimitive() ? Array.get(Array.newInstance(type, 1), 0) : null;
  }

  private static boolean isNullable(RecordComponent component) {
    return Stream.of(
            component.getAnnotatedType().getAnnotations(), component.getAccessor().getAnnotations())
        .flatMap(Arrays::stream)
        .map(Annotation::annotationType)
        .anyMatch(type -> type.getSimpleName().equals("Nullable"));
  }

  /** Null if it is missing, or has an error. */
  private @Nullable Object value(Type type, String name) {
    if (type instanceof ParameterizedType generic) {
      Type item = generic.getActualTypeArguments()[0];
      if (generic.getRawType() == Optional.class) {
        return Optional.ofNullable(value(item, name));
      } else if (generic.getRawType() == List.class) {
        return List.copyOf(items(item, name));
      } else if (generic.getRawType() == Set.class) {
        return Collections.unmodifiableSet(new LinkedHashSet<>(items(item, name)));
      }
    } else if (type instanceof Class<?> plain && FieldConverter.has(plain)) {
      List<Object> given = fields.all(name);
      return given.isEmpty() ? null : convert(plain, name, given.get(0));
    } else if (type instanceof Class<?> plain && plain.isRecord()) {
      return fields.namesStartingWith(name + ".").isEmpty() ? null : record(plain, name);
    }
    throw new IllegalArgumentException(
        "The field "
            + name
            + " cannot be bound to "
            + type.getTypeName()
            + "; give that type a static parse(String), or see Binding for the types that can");
  }

  private List<Object> items(Type type, String name) {
    List<Object> items = new ArrayList<>();
    if (type instanceof Class<?> plain && FieldConverter.has(plain)) {
      fields.all(name).stream()
          .map(given -> convert(plain, name, given))
          .filter(Objects::nonNull)
          .forEach(items::add);
    }
    for (String sent : fields.indexed(name)) {
      Object item = value(type, sent);
      if (item != null) {
        sentAs.put(name + "[" + items.size() + "]", sent);
        items.add(item);
      }
    }
    return items;
  }

  private @Nullable Object convert(Class<?> type, String name, Object given) {
    try {
      return FieldConverter.convert(type, given);
    } catch (FieldConverter.InvalidValue refusal) {
      errors.put(name, List.of(Futures.describe(refusal)));
      return null;
    }
  }
}
