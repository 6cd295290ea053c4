package dev.understudy.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** A committed list of what is promised to users, in the project's {@code api} folder. */
public final class Listing {
  private Listing() {}

  /** The project's root folder. */
  public static Path root() {
    return Path.of(System.getProperty("project.root"));
  }

  /**
   * Fails if a listed line is gone, which breaks users' programs, or if a line is new, which has to
   * be meant. {@code -Dapi.update} adds the new lines; nothing takes one away.
   */
  public static void check(String name, Collection<String> current) throws IOException {
    Path file = root().resolve("api").resolve(name + ".txt");
    Set<String> promised = new TreeSet<>(Files.exists(file) ? Files.readAllLines(file) : List.of());
    if (System.getProperty("api.update") != null && promised.addAll(current)) {
      Files.createDirectories(root().resolve("api"));
      Files.writeString(file, String.join("\n", promised) + "\n");
    }
    assertThat(current).as("the surface of %s", name).isNotEmpty();
    assertThat(promised.stream().filter(line -> !current.contains(line)))
        .as("promised in %s, but changed or gone", file)
        .isEmpty();
    assertThat(current.stream().filter(line -> !promised.contains(line)))
        .as("not yet in %s; if it is meant to stay for good, run with -Dapi.update", file)
        .isEmpty();
  }
}
