package dev.understudy.http.internal.json;

import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Executable;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells which Jackson, and which of its modules, a user's class was written for. */
final class JacksonClasses {
  // Joined at run time, so that the standalone jar's relocation leaves them the project's own.
  private static final String JACKSON_2 = String.join(".", "com", "fasterxml", "jackson", "");
  private static final String JACKSON_3 = String.join(".", "tools", "jackson", "");

  /** The package of annotations that Jackson 2 and 3 share. */
  static final String ANNOTATIONS = JACKSON_2 + "annotation.";

  /**
   * @param language "Kotlin" or "Scala", or null for Java
   * @param needsScalaModule whether nothing of it would be written without that module
   */
  record Traits(
      boolean forJackson2,
      boolean forJackson3,
      @Nullable String language,
      boolean needsScalaModule) {}

  private static final ClassValue<Traits> TRAITS =
      new ClassValue<>() {
        @Override
        protected Traits computeValue(Class<?> type) {
          return inspect(type);
        }
      };

  private JacksonClasses() {}

  static Traits traits(Class<?> type) {
    return TRAITS.get(type);
  }

  private static Traits inspect(Class<?> type) {
    Set<String> names = new HashSet<>();
    collectNames(type, names);
    boolean scala = names.stream().anyMatch(name -> name.startsWith("scala."));
    boolean bean =
        names.stream().anyMatch(name -> name.startsWith(JACKSON_2) || name.startsWith(JACKSON_3))
            || Arrays.stream(type.getMethods())
                .anyMatch(method -> method.getName().matches("get(?!Class$|OrElse)[A-Z].*"));
    return new Traits(
        names.stream().anyMatch(name -> name.startsWith(JACKSON_2 + "databind.")),
        names.stream().anyMatch(name -> name.startsWith(JACKSON_3 + "databind.")),
        names.contains("kotlin.Metadata") ? "Kotlin" : scala ? "Scala" : null,
        scala && !bean);
  }

  /** The names of a class, its supertypes, and the annotations on them and their members. */
  private static void collectNames(@Nullable Class<?> type, Set<String> names) {
    if (type == null || type.getName().startsWith("java.") || !names.add(type.getName())) {
      return;
    }
    Stream<AnnotatedElement> executables =
        Stream.<Executable>concat(
                Arrays.stream(type.getDeclaredMethods()),
                Arrays.stream(type.getDeclaredConstructors()))
            .flatMap(each -> Stream.concat(Stream.of(each), Arrays.stream(each.getParameters())));
    Stream.concat(
            Stream.concat(Stream.of(type), Arrays.stream(type.getDeclaredFields())), executables)
        .forEach(element -> collectAnnotations(element, names));
    collectNames(type.getSuperclass(), names);
    Arrays.stream(type.getInterfaces()).forEach(each -> collectNames(each, names));
  }

  private static void collectAnnotations(AnnotatedElement element, Set<String> names) {
    for (Annotation annotation : element.getDeclaredAnnotations()) {
      Class<?> type = annotation.annotationType();
      // A user's annotation may bundle Jackson's. One written in Kotlin says nothing of the class.
      if (!(element instanceof Class<?> owner
              && owner.isAnnotation()
              && type.getName().startsWith("kotlin."))
          && names.add(type.getName())) {
        collectAnnotations(type, names);
      }
    }
  }

  /** The version of each Jackson jar that the project has. */
  static Map<String, String> versions() {
    Map<String, String> found = new LinkedHashMap<>();
    note(found, "jackson-annotations", ANNOTATIONS + "JsonProperty");
    note(found, "jackson-core 2", JACKSON_2 + "core.Version");
    note(found, "jackson-databind 2", JACKSON_2 + "databind.PropertyName");
    note(found, "jackson-core 3", JACKSON_3 + "core.Version");
    note(found, "jackson-databind 3", JACKSON_3 + "databind.PropertyName");
    return found;
  }

  private static void note(Map<String, String> found, String jar, String member) {
    try {
      Class<?> type = Class.forName(member, false, JacksonClasses.class.getClassLoader());
      String version = type.getPackage().getImplementationVersion();
      found.put(jar, version == null ? "unknown" : version);
    } catch (ClassNotFoundException | LinkageError absent) {
      found.put(jar, "none");
    }
  }
}
