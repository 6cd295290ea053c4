package dev.understudy.stubs.internal.match;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Limits;
import dev.understudy.stubs.internal.template.TemplateModel;
import dev.understudy.stubs.internal.template.Templates;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class LazyLoadingTest {
  /** Runs in a JVM of its own. */
  public static final class PlainStub {
    private PlainStub() {}

    public static void main(String[] arguments) {
      RequestPattern pattern =
          Patterns.pattern(
              "{'urlPattern': '/.*', 'headers': {'A': {'absent': true}}, 'bodyPatterns': [{'contains': 'a'}, {'equalToJson': {'a': 1}}]}");
      RequestView request = Patterns.posted("{\"a\": 1}");
      Object text =
          new Templates(Limits.defaults(), List.of())
              .compile("plain")
              .render(TemplateModel.forResponse(request, pattern, "id", Map.of()));
      System.out.println(
          "result "
              + pattern.matches(request)
              + " "
              + text
              + " "
              + pattern.difference(Patterns.posted("{}")).lines().size());
    }
  }

  @Test
  void aPlainStubLoadsNoHeavyLibrary() throws Exception {
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    Process jvm =
        new ProcessBuilder(
                java.toString(),
                "-verbose:class",
                "-cp",
                System.getProperty("java.class.path"),
                PlainStub.class.getName())
            .redirectErrorStream(true)
            .start();
    List<String> lines = new String(jvm.getInputStream().readAllBytes(), UTF_8).lines().toList();
    assertThat(jvm.waitFor()).isZero();
    assertThat(lines)
        .contains("result true plain 5")
        .anyMatch(line -> line.contains(" tools.jackson.core."));
    Pattern heavy =
        Pattern.compile(
            " (tools.jackson.databind|com.jayway|net.javacrumbs|org.xmlunit|com.github.jknack|com.networknt|org.snakeyaml|org.brotli|com.nimbusds|com.github.luben|javax.xml|org.w3c|org.xml)\\.");
    assertThat(lines.stream().filter(heavy.asPredicate())).isEmpty();
  }
}
