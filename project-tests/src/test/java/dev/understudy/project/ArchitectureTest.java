package dev.understudy.project;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static List<String> sourcesWith(String regex) throws IOException {
    Pattern pattern = Pattern.compile(regex);
    return Tree.read(".java").entrySet().stream()
        .filter(
            file ->
                file.getKey().contains("/src/main/")
                    && !file.getKey().matches("(test-support|bench|examples)/.*")
                    && pattern.matcher(file.getValue()).find())
        .map(Map.Entry::getKey)
        .toList();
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
