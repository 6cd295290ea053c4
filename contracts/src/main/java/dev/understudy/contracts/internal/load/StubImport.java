package dev.understudy.contracts.internal.load;

import dev.understudy.stubs.internal.json.Json;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Writes stub definitions to a folder, one file each. */
public final class StubImport {
  private static final int LONGEST_NAME = 120;

  private StubImport() {}

  /** Returns the files written. One that exists may have been edited, and is left alone. */
  public static List<Path> write(List<Map<String, Object>> stubs, Path root) throws IOException {
    Path folder = Files.createDirectories(root.resolve("mappings"));
    Set<String> taken = new HashSet<>();
    List<Path> written = new ArrayList<>();
    for (Map<String, Object> stub : stubs) {
      String base = fileName(String.valueOf(stub.get("name")));
      String name = base;
      for (int n = 2; !taken.add(name); n++) {
        name = base + "-" + n;
      }
      Path file = folder.resolve(name + ".json");
      try {
        written.add(
            Files.writeString(file, Json.pretty(stub) + "\n", StandardOpenOption.CREATE_NEW));
      } catch (FileAlreadyExistsException kept) {
        // The caller tells from the count.
      }
    }
    return written;
  }

  private static String fileName(String name) {
    String slug =
        name.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-").replaceAll("^-|-$", "");
    return slug.isEmpty() ? "operation" : slug.substring(0, Math.min(slug.length(), LONGEST_NAME));
  }
}
