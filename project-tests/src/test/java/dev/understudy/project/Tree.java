package dev.understudy.project;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.testing.Listing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The project's own files. */
final class Tree {
  private Tree() {}

  /** Each file with this ending, outside build output, by its path from the root. */
  static Map<String, String> read(String ending) throws IOException {
    Map<String, String> files = new TreeMap<>();
    read(Listing.root(), ending, files);
    assertThat(files).isNotEmpty();
    return files;
  }

  private static void read(Path folder, String ending, Map<String, String> into)
      throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      for (Path entry : entries.toList()) {
        String name = entry.getFileName().toString();
        if (Files.isDirectory(entry) && !name.equals("target") && !name.equals(".git")) {
          read(entry, ending, into);
        } else if (name.endsWith(ending)) {
          into.put(
              Listing.root().relativize(entry).toString().replace('\\', '/'),
              Files.readString(entry).replace("\r\n", "\n"));
        }
      }
    }
  }
}
