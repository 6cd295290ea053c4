package dev.understudy.stubs.internal.match;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.stubs.Stubs;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Keeps the JSON in the pages on matching and templates true. */
class MatchingGuideTest {
  private static List<String> examples(String page) throws IOException {
    String text = Files.readString(Path.of(System.getProperty("project.root"), "docs", page));
    return Pattern.compile("```json(.*?)```", Pattern.DOTALL)
        .matcher(text)
        .results()
        .map(block -> block.group(1))
        .toList();
  }

  private static Response order(String stub, String item) {
    try (Stubs stubs = Stubs.create()) {
      stubs.add(stub);
      return stubs
          .handle(Request.post("http://localhost/shops/7/orders", Body.json(Map.of("item", item))))
          .thenCompose(Response::buffer)
          .toCompletableFuture()
          .join();
    }
  }

  @Test
  void theFirstStubTellsOrdersApart() throws IOException {
    String stub = examples("matching.md").get(0);
    assertThat(order(stub, "bolt").status()).isEqualTo(201);
    assertThat(order(stub, "nut").status()).isEqualTo(404);
  }

  @Test
  void theOtherPatternsCompile() throws IOException {
    List<String> examples = examples("matching.md");
    assertThat(examples).hasSizeGreaterThan(3);
    for (String example : examples.subList(1, examples.size())) {
      boolean operators = DefinitionNode.of(Json.read(example, Limits.defaults())).isList();
      assertThat(
              Patterns.pattern(operators ? "{'bodyPatterns': " + example + "}" : example)
                  .needsBody())
          .isTrue();
    }
  }

  @Test
  void theTemplateEchoesTheOrder() throws IOException {
    Response response = order(examples("templates.md").get(0), "a \"bolt\"");
    assertThat(response.header("Location").orElseThrow()).matches("/shops/7/orders/[0-9a-f-]{36}");
    assertThat(response.body().text())
        .isEqualTo("{\"shop\": \"7\", \"item\": \"a \\\"bolt\\\"\" }");
  }
}
