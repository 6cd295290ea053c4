package shop;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarFile;
import org.junit.jupiter.api.Test;

/** What the libraries bring into a project. The build writes the list. */
class DependenciesTest {
  private static List<File> jars() throws IOException {
    String path = Files.readString(Path.of("target/dependencies.txt"));
    return List.of(path.strip().split(File.pathSeparator)).stream().map(File::new).toList();
  }

  @Test
  void noModuleIsNamedAfterItsFile() throws IOException {
    assertThat(jars()).anyMatch(file -> file.getName().startsWith("understudy-contracts"));
    List<String> unnamed = new ArrayList<>();
    for (File file : jars()) {
      try (JarFile jar = new JarFile(file)) {
        if (jar.stream().noneMatch(entry -> entry.getName().endsWith("module-info.class"))
            && jar.getManifest().getMainAttributes().getValue("Automatic-Module-Name") == null) {
          unnamed.add(file.getName());
        }
      }
    }
    assertThat(unnamed).isEmpty();
  }
}
