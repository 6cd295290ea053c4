package dev.understudy.project;

import dev.understudy.testing.Listing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the fuzzer's seeds, and every input that once made a parser fail. */
class ParsersTest {
  static List<Path> inputs() throws IOException {
    try (Stream<Path> files =
        Files.walk(Listing.root().resolve("project-tests/src/test/resources/fuzz"))) {
      return files.filter(Files::isRegularFile).sorted().toList();
    }
  }

  @ParameterizedTest
  @MethodSource("inputs")
  void theParserKeepsItsContract(Path input) throws Exception {
    Parsers.TARGETS
        .get(input.getParent().getFileName().toString())
        .parse(Files.readAllBytes(input));
  }
}
