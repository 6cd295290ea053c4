package dev.understudy.stubs.internal.record;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.files.ConfinedFolder;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.model.MappingCompiler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** Reads the stub files of a folder as they are, without compiling them. */
public final class RawStubFiles {
  private RawStubFiles() {}

  /** The files of a root's {@code mappings} folder that a server would load, sorted. */
  public static List<Path> below(Path mappings) throws IOException {
    if (!Files.isDirectory(mappings)) {
      throw new NoSuchFileException(mappings.toString());
    }
    return ConfinedFolder.root(mappings.resolveSibling(".")).child("mappings").fileNames().stream()
        .filter(name -> name.matches("(?is).*\\.(json|ya?ml)"))
        .map(mappings::resolve)
        .toList();
  }

  /**
   * The stubs of one file.
   *
   * @throws DefinitionException if it is malformed
   */
  public static List<DefinitionNode> read(Path file) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    boolean json = file.toString().toLowerCase(Locale.ROOT).endsWith(".json");
    DefinitionNode root =
        DefinitionNode.of(
            json ? Json.read(bytes, Limits.defaults()) : Json.readYaml(bytes, Limits.defaults()));
    return MappingCompiler.stubsOf(root);
  }
}
