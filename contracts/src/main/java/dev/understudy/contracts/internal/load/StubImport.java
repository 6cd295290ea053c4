package dev.understudy.contracts.internal.load;

import dev.understudy.contracts.internal.model.ContractDocument;
import dev.understudy.contracts.internal.schema.Trees;
import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.json.DefinitionException;
import dev.understudy.stubs.internal.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Writes stub definitions to a folder, one file each. */
public final class StubImport {
  private static final int LONGEST_NAME = 120;

  /** In a stub's metadata, the {@link #route} that it had before any edit. */
  private static final String IMPORTED_FOR = "importedFor";

  private final Path folder;

  /** The names of the files that were there, in lower case, as some file systems compare them. */
  private final NavigableSet<String> existing = new TreeSet<>();

  /** The names of the files that stand for a stub of this import. */
  private final Set<String> taken = new HashSet<>();

  private StubImport(Path folder) throws IOException {
    this.folder = folder;
    try (Stream<Path> files = Files.list(folder)) {
      files.forEach(file -> existing.add(file.getFileName().toString().toLowerCase(Locale.ROOT)));
    }
  }

  /** Returns the files written. One that exists may have been edited, and is left alone. */
  public static List<Path> write(List<Map<String, Object>> stubs, Path root) throws IOException {
    StubImport target = new StubImport(Files.createDirectories(root.resolve("mappings")));
    List<Path> written = new ArrayList<>();
    for (Map<String, Object> stub : stubs) {
      String route = route(stub);
      Optional<Path> file = target.newFile(fileName(String.valueOf(stub.get("name"))), route);
      if (file.isPresent()) {
        Map<String, Object> marked = new LinkedHashMap<>(stub);
        marked.put("metadata", Map.of(IMPORTED_FOR, route));
        written.add(
            Files.writeString(
                file.get(), Json.pretty(marked) + "\n", StandardOpenOption.CREATE_NEW));
      }
    }
    return written;
  }

  /** Empty if the operation has a file. One that does not say whose it is counts by its name. */
  private Optional<Path> newFile(String base, String route) {
    for (String name : existing.subSet(base + "-", base + "/")) {
      if (name.substring(base.length()).matches("(-\\d+)?\\.json")
          && routeOf(name).equals(route)
          && taken.add(name)) {
        return Optional.empty();
      }
    }
    for (int n = 1; ; n++) {
      String name = base + (n == 1 ? "" : "-" + n) + ".json";
      if (!existing.contains(name) && taken.add(name)) {
        return Optional.of(folder.resolve(name));
      } else if (!taken.contains(name) && routeOf(name).isEmpty()) {
        taken.add(name);
        return Optional.empty();
      }
    }
  }

  private String routeOf(String name) {
    try {
      return route(
          Trees.map(Json.read(Files.readAllBytes(folder.resolve(name)), Limits.defaults())));
    } catch (IOException | DefinitionException unreadable) {
      return "";
    }
  }

  /**
   * The method, the URL and a SOAP operation's namespace, which tell operations of one name apart;
   * empty text if there is no URL.
   */
  private static String route(Map<String, Object> stub) {
    if (Trees.map(stub.get("metadata")).get(IMPORTED_FOR) instanceof String original) {
      return original;
    }
    Map<String, Object> request = Trees.map(stub.get("request"));
    return Stream.of("urlPath", "urlPathTemplate", "urlPathPattern")
        .map(request::get)
        .filter(Objects::nonNull)
        .findFirst()
        .map(url -> Trees.text(request.get("method")) + " " + url + namespace(request))
        .orElse("");
  }

  private static String namespace(Map<String, Object> request) {
    return Trees.list(request.get("bodyPatterns")).stream()
        .map(pattern -> Trees.map(Trees.map(pattern).get("xPathNamespaces")))
        .map(prefixes -> prefixes.get(ContractDocument.OPERATION_PREFIX))
        .filter(Objects::nonNull)
        .findFirst()
        .map(uri -> " " + uri)
        .orElse("");
  }

  private static String fileName(String name) {
    String slug =
        name.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-").replaceAll("^-|-$", "");
    return slug.isEmpty() ? "operation" : slug.substring(0, Math.min(slug.length(), LONGEST_NAME));
  }
}
