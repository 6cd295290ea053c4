package dev.understudy.stubs.internal.record;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.json.Node;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Reads the stub files of a folder as they are, without compiling them. */
public final class StubFiles {
  private StubFiles() {}

  /** The stub files below a {@code mappings} folder, sorted. */
  public static List<Path> below(Path mappings) throws IOException {
    try (Stream<Path> all = Files.walk(mappings, FileVisitOption.FOLLOW_LINKS)) {
      return all.filter(
              file ->
                  String.valueOf(file.getFileName()).matches("(?i)[^.].*\\.(json|ya?ml)")
                      && Files.isRegularFile(file))
          .sorted()
          .toList();
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
  }

  /**
   * The stubs of one file.
   *
   * @throws DefinitionException if it is malformed
   */
  public static List<Node> read(Path file) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    boolean json = file.toString().toLowerCase(Locale.ROOT).endsWith(".json");
    Node root =
        Node.of(
            json ? Json.read(bytes, Limits.defaults()) : Json.readYaml(bytes, Limits.defaults()));
    return root.has("mappings") ? root.get("mappings").items() : List.of(root);
  }
}
