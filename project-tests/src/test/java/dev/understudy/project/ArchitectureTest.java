package dev.understudy.project;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** The packages of stubs, lowest layer first. The empty name is the public package. */
  private static final List<List<String>> STUBS_LAYERS =
      List.of(
          List.of("json", "spi", "outcome", "io"),
          List.of("redact", "match", "token"),
          List.of("values"),
          List.of("template", "replay"),
          List.of("model"),
          List.of("files", "index", "journal"),
          List.of("store", "record", "conversation", "message"),
          List.of("serve", "replica", "har", "drift"),
          List.of("engine", "dashboard", "admin"),
          List.of(""));

  private static final Pattern COMMENT = Pattern.compile("(?s)/\\*\\*.*?\\*/");
  private static final Pattern IMPORT = Pattern.compile("(?m)^import .*\\.(\\w+);$");
  private static final Pattern OUR_TYPE =
      Pattern.compile("(dev\\.understudy(?:\\.[a-z]\\w*)*)\\.[A-Z]");

  /** The source files of the released modules, by path. */
  private static Map<String, String> sources() throws IOException {
    Map<String, String> files = Tree.read(".java");
    files
        .keySet()
        .removeIf(
            path ->
                !path.contains("/src/main/java/")
                    || path.matches("(test-support|bench|examples)/.*"));
    return files;
  }

  private static List<String> sourcesWith(String regex) throws IOException {
    Pattern pattern = Pattern.compile(regex);
    return sources().entrySet().stream()
        .filter(file -> pattern.matcher(file.getValue()).find())
        .map(Map.Entry::getKey)
        .toList();
  }

  /** For each package, the other packages of this project that its code uses. */
  private static Map<String, Set<String>> dependencies() throws IOException {
    Map<String, Set<String>> uses = new TreeMap<>();
    sources()
        .forEach(
            (path, source) -> {
              if (!path.endsWith("-info.java")) {
                String from =
                    path.replaceAll(".*/src/main/java/|/\\w+\\.java", "").replace('/', '.');
                Set<String> used = uses.computeIfAbsent(from, name -> new TreeSet<>());
                OUR_TYPE
                    .matcher(withoutJavadoc(source))
                    .results()
                    .forEach(type -> used.add(type.group(1)));
                used.remove(from);
              }
            });
    return uses;
  }

  /** Also drops the imports that only Javadoc needs. */
  private static String withoutJavadoc(String source) {
    String code = COMMENT.matcher(source).replaceAll("");
    Set<String> words = new HashSet<>(List.of(IMPORT.matcher(code).replaceAll("").split("\\W+")));
    return IMPORT.matcher(code).replaceAll(line -> words.contains(line.group(1)) ? "$0" : "");
  }

  private static int layerOf(String name) {
    String shortName = name.replaceFirst("dev\\.understudy\\.stubs(\\.internal\\.)?", "");
    return IntStream.range(0, STUBS_LAYERS.size())
        .filter(layer -> STUBS_LAYERS.get(layer).contains(shortName))
        .findFirst()
        .orElseThrow(() -> new AssertionError(name + " is in no layer"));
  }

  @Test
  void noPackageOfStubsUsesAHigherLayer() throws IOException {
    Map<String, Set<String>> uses = dependencies();
    uses.keySet().removeIf(name -> !name.startsWith("dev.understudy.stubs"));
    assertThat(uses.get("dev.understudy.stubs")).contains("dev.understudy.stubs.internal.engine");
    uses.forEach(
        (from, used) -> {
          int layer = layerOf(from);
          assertThat(used)
              .as("what %s uses", from)
              .filteredOn(uses::containsKey)
              .allMatch(to -> layerOf(to) <= layer, "is in no higher layer");
        });
  }

  @Test
  void noModuleButCoreHasAPackageCycle() throws IOException {
    Map<String, Set<String>> uses = dependencies();
    // Core's public types and their helpers refer to each other.
    uses.keySet().removeIf(name -> name.startsWith("dev.understudy.http"));
    assertThat(uses).isNotEmpty();
    boolean removed = true;
    while (removed) {
      removed = uses.values().removeIf(used -> used.stream().noneMatch(uses::containsKey));
    }
    assertThat(uses.keySet()).as("packages in a cycle, or that use one").isEmpty();
  }

  @Test
  void noClassNameIsUsedTwice() throws IOException {
    assertThat(
            sources().keySet().stream()
                .map(path -> path.substring(path.lastIndexOf('/') + 1))
                .filter(name -> !name.endsWith("-info.java")))
        .isNotEmpty()
        .doesNotHaveDuplicates();
  }

  @Test
  void onlyTheTransportUsesNetty() throws IOException {
    assertThat(sourcesWith("import (static )?io\\.netty"))
        .isNotEmpty()
        .allMatch(file -> file.startsWith("transport/"));
  }

  @Test
  void nothingRunsOnTheCommonPool() throws IOException {
    assertThat(sourcesWith("ForkJoinPool|\\.parallelStream\\(|(supply|run)Async\\([\\w:]+\\)"))
        .isEmpty();
  }
}
