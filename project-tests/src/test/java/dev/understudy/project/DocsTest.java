package dev.understudy.project;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.testing.Listing;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class DocsTest {
  private static final Pattern REGION =
      Pattern.compile("(?ms)^ *// docs:start (\\S+)\\n(?=(.*?)^ *// docs:end \\1$)");
  private static final Pattern JAVA_BLOCK =
      Pattern.compile("(?ms)(?:<!-- quote: (\\S+) -->\\n)?^```java\\n(.*?)^```$");
  private static final Pattern LINK = Pattern.compile("\\]\\(([^):#]*)(?:#([^)]+))?\\)");

  @Test
  void everyJavaBlockIsAQuoteOfCompiledCode() throws IOException {
    Map<String, String> regions = new HashMap<>();
    for (String source : Tree.read(".java").values()) {
      REGION
          .matcher(source)
          .results()
          .forEach(
              region ->
                  assertThat(
                          regions.put(
                              region.group(1),
                              region
                                  .group(2)
                                  .replaceAll("(?m)^ *// docs:(start|end) .*\\n", "")
                                  .stripTrailing()
                                  .stripIndent()
                                  .strip()))
                      .as("an earlier region named %s", region.group(1))
                      .isNull());
    }
    assertThat(regions).isNotEmpty();
    Tree.read(".md")
        .forEach(
            (page, text) ->
                JAVA_BLOCK
                    .matcher(text)
                    .results()
                    .forEach(
                        block ->
                            assertThat(block.group(2).strip())
                                .as("the quote of %s in %s", block.group(1), page)
                                .isEqualTo(regions.get(block.group(1)))));
  }

  @Test
  void everyLinkLeadsSomewhere() throws IOException {
    List<String> broken = new ArrayList<>();
    for (Map.Entry<String, String> page : Tree.read(".md").entrySet()) {
      Path from = Listing.root().resolve(page.getKey());
      for (MatchResult link :
          LINK.matcher(page.getValue().replaceAll("(?s)```.*?```|`[^`\\n]*`", ""))
              .results()
              .toList()) {
        Path to = link.group(1).isEmpty() ? from : from.resolveSibling(link.group(1));
        if (!Files.exists(to) || (link.group(2) != null && !anchors(to).contains(link.group(2)))) {
          broken.add(page.getKey() + ": " + link.group());
        }
      }
    }
    assertThat(broken).isEmpty();
  }

  private static List<String> anchors(Path page) throws IOException {
    return Files.readAllLines(page).stream()
        .filter(line -> line.startsWith("#"))
        .map(
            line ->
                line.replaceFirst("#+ ", "")
                    .toLowerCase(Locale.ROOT)
                    .replaceAll("[^\\w -]", "")
                    .replace(' ', '-'))
        .toList();
  }

  @Test
  void theReadmeLeadsToEveryPage() throws IOException {
    Map<String, String> pages = Tree.read(".md");
    assertThat(pages.get("README.md"))
        .contains(pages.keySet().stream().filter(page -> page.startsWith("docs/")).toList());
  }

  @Test
  void everyLimitIsStatedWithItsDefault() throws IOException {
    String page = Files.readString(Listing.root().resolve("docs/limits.md"));
    Map<Limit, String> sharesOfHeap =
        Map.of(
            Limit.BUFFERED_TOTAL,
            "a third",
            Limit.HEADS_TOTAL,
            "an eighth",
            Limit.COMPILED_STUBS,
            "a quarter");
    for (Limit limit : Limit.all()) {
      long value = Limits.defaults().get(limit);
      String shown =
          value % (1 << 20) == 0
              ? (value >> 20) + " MiB"
              : value % 1024 == 0
                  ? (value >> 10) + " KiB"
                  : String.format(Locale.ROOT, "%,d", value);
      assertThat(page).contains("| `" + limit + "` | " + sharesOfHeap.getOrDefault(limit, shown));
    }
  }
}
