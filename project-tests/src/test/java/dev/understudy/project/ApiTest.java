package dev.understudy.project;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Listing;
import java.lang.module.ModuleFinder;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The Java surface: what is in it, and that it never shrinks. */
class ApiTest {
  private static List<Class<?>> exportedTypes(String folder) throws Exception {
    Path classes = Listing.root().resolve(folder).resolve("target/classes");
    List<Class<?>> types = new ArrayList<>();
    for (String name : exportedPackages(folder, classes)) {
      try (Stream<Path> files = Files.list(classes.resolve(name.replace('.', '/')))) {
        for (String file :
            files
                .map(path -> path.getFileName().toString())
                .filter(each -> each.endsWith(".class"))
                .toList()) {
          types.add(
              Class.forName(
                  name + "." + file.replace(".class", ""), false, ApiTest.class.getClassLoader()));
        }
      }
    }
    return types.stream().filter(ApiTest::isVisible).toList();
  }

  /** An integration without a module descriptor has one package, named after it. */
  private static List<String> exportedPackages(String folder, Path classes) {
    if (!Files.exists(classes.resolve("module-info.class"))) {
      return List.of(folder.replace("integrations/", "dev.understudy."));
    }
    return ModuleFinder.of(classes).findAll().iterator().next().descriptor().exports().stream()
        .filter(export -> !export.isQualified())
        .map(export -> export.source())
        .toList();
  }

  private static boolean isVisible(Class<?> type) {
    return type == null || (isVisible(type.getModifiers()) && isVisible(type.getEnclosingClass()));
  }

  private static boolean isVisible(int modifiers) {
    return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
  }

  /** A type's own line names what users must implement, so that adding to that is a break too. */
  private static List<String> lines(Class<?> type) {
    List<String> required =
        Arrays.stream(type.getMethods())
            .filter(
                method ->
                    Modifier.isAbstract(method.getModifiers())
                        && method.getDefaultValue() == null
                        && method.getDeclaringClass() != java.lang.annotation.Annotation.class)
            .map(Method::getName)
            .sorted()
            .toList();
    List<String> lines =
        new ArrayList<>(
            List.of(
                type.toGenericString() + (required.isEmpty() ? "" : ", requiring " + required)));
    Stream.concat(
            Stream.ofNullable(type.getGenericSuperclass()),
            Arrays.stream(type.getGenericInterfaces()))
        .filter(parent -> parent != Object.class)
        .forEach(parent -> lines.add("is a " + parent.getTypeName()));
    Stream.<Member[]>of(
            type.getDeclaredConstructors(), type.getDeclaredMethods(), type.getDeclaredFields())
        .flatMap(Arrays::stream)
        .filter(member -> isVisible(member.getModifiers()) && !member.isSynthetic())
        .forEach(
            member ->
                lines.add(
                    member instanceof Field field
                        ? field.toGenericString()
                        : ((Executable) member).toGenericString()));
    String name = type.getName().substring(type.getPackageName().length() + 1);
    return lines.stream()
        .map(
            line ->
                name
                    + ": "
                    + line.replace("synchronized ", "")
                        .replace("abstract static ", "static abstract ")
                        .replace(" " + type.getName() + ".", " ")
                        .replaceAll("\\bjava\\.[a-z.]+", "")
                        .replaceAll("dev\\.understudy\\.[a-z]+\\.(?=[A-Z])", ""))
        .toList();
  }

  static List<String> libraries() {
    return List.of(
        "core",
        "client",
        "server",
        "proxy",
        "stubs",
        "contracts",
        "junit",
        "integrations/browser",
        "integrations/guice",
        "integrations/play");
  }

  @ParameterizedTest
  @MethodSource("libraries")
  void whatWasPromisedIsStillThere(String folder) throws Exception {
    Listing.check(
        folder.replaceFirst(".*/", ""),
        exportedTypes(folder).stream()
            .flatMap(type -> lines(type).stream())
            .collect(Collectors.toSet()));
  }

  @ParameterizedTest
  @MethodSource("libraries")
  void noSignatureShowsNettyJacksonOrAnInternalType(String folder) throws Exception {
    assertThat(exportedTypes(folder).stream().flatMap(type -> lines(type).stream()))
        .noneMatch(
            line -> line.matches(".*(io\\.netty|jackson|\\.internal\\.|understudy\\.transport).*"));
  }
}
