package dev.understudy.stubs.internal.json;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Limits;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTest {
  private static final Limits LIMITS = Limits.defaults();

  private static String reread(String text) {
    return Json.write(Json.read(text, LIMITS));
  }

  @Test
  void acceptsCommentsSingleQuotesAMarkAndTrailingText() {
    assertThat(reread("\uFEFF/* a */ {'b': 'x', // c\n \"a\": [true, null]} }, stray"))
        .isEqualTo("{\"b\":\"x\",\"a\":[true,null]}");
  }

  @Test
  void keepsNumbersAsWrittenAndComparesThemByValue() {
    String text = "[1.50,1e3,-0,123456789012345678901234567890]";
    assertThat(reread(text)).isEqualTo(text);
    assertThat(Json.read("[1, 1000, 0]", LIMITS))
        .isEqualTo(Json.read("[1.0, 1e3, -0.0]", LIMITS))
        .hasSameHashCodeAs(Json.read("[1.0, 1e3, -0.0]", LIMITS));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "windows-1252"})
  void readsFilesInAnyCommonEncoding(String charset) {
    assertThat(Json.read("{\r\n\"a\": \"é€\"}".getBytes(Charset.forName(charset)), LIMITS))
        .isEqualTo(Map.of("a", "é€"));
    assertThat(Json.readYaml("a: |\r\n  é€\r\n".getBytes(Charset.forName(charset)), LIMITS))
        .isEqualTo(Map.of("a", "é€\n"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"{'a':1}", "{} x", "{} {}", "{\"a\":1,\"a\":2}", "/**/1", ""})
  void theStrictReaderTakesOnlyPlainJson(String text) {
    assertThatThrownBy(() -> Json.readStrict(text, LIMITS)).isInstanceOf(DefinitionException.class);
  }

  @Test
  void writesThreeLayouts() {
    Object tree = Json.read("{'a':[1,{'b':[]}],'c':{}}", LIMITS);
    assertThat(Json.pretty(tree))
        .isEqualTo("{\n  \"a\": [\n    1,\n    {\n      \"b\": []\n    }\n  ],\n  \"c\": {}\n}");
    assertThat(Json.spaced(tree))
        .isEqualTo("{\n  \"a\" : [ 1, {\n    \"b\" : [ ]\n  } ],\n  \"c\" : { }\n}");
  }

  @Test
  void anyTextSurvivesWritingAsUtf8AndReading() {
    Random random = new Random(1);
    for (int i = 0; i < 500; i++) {
      StringBuilder text = new StringBuilder();
      random.ints(8, 0, i % 2 == 0 ? 128 : 65536).forEach(c -> text.append((char) c));
      assertThat(Json.read(Json.write(text.toString()).getBytes(StandardCharsets.UTF_8), LIMITS))
          .isEqualTo(text.toString());
    }
  }

  @Test
  void aSyntaxErrorNamesItsLine() {
    assertThatThrownBy(() -> reread("{\n'a': [1,\n2}"))
        .hasMessageStartingWith("line 3: ")
        .hasMessageNotContaining("Source");
    assertThatThrownBy(() -> Json.readYaml("a: 1\nb: [\nc: }", LIMITS))
        .hasMessageStartingWith("line 3: malformed YAML");
    assertThatThrownBy(() -> Json.readYaml("a: 😀\r\nb: 2\nc: it\u0092s", LIMITS))
        .hasMessage("line 3: malformed YAML: the character U+0092 is not allowed; remove it");
  }

  @Test
  void aMisspeltKeyIsReportedWithItsPlaceAndTheNearestRightOne() {
    Object json = Json.read("{'all': [\n{},\n{'method': 1,\n'urlPth': 2}]}", LIMITS);
    Object yaml = Json.readYaml("all:\n- {}\n- method: 1\n  urlPth: 2", LIMITS);
    for (Object tree : List.of(json, yaml, Json.copy(json))) {
      assertThatThrownBy(
              () ->
                  DefinitionNode.of(tree)
                      .get("all")
                      .items()
                      .get(1)
                      .allowOnly("method", "url", "urlPath"))
          .hasMessage("line 4, all[1].urlPth: unknown key 'urlPth'; did you mean 'urlPath'?")
          .isInstanceOfSatisfying(
              DefinitionException.class, e -> assertThat(e.pointer()).isEqualTo("/all/1/urlPth"));
    }
  }

  @Test
  void scalarsAreConvertedWhereThatIsHarmless() {
    DefinitionNode node =
        DefinitionNode.of(
            Json.read(
                "{'a': '200', 'b': 1.50, 'c': 'true', 'd': null, 'e': [], 'f': 1e30}", LIMITS));
    assertThat(node.get("a").integer()).isEqualTo(200);
    assertThat(node.get("b").text()).isEqualTo("1.50");
    assertThat(node.get("c").bool()).isTrue();
    assertThat(node.get("d").integer(7)).isEqualTo(7);
    assertThatThrownBy(() -> node.get("e").text())
        .hasMessage("line 1, e: expected text, not a list");
    assertThatThrownBy(() -> node.get("f").integer()).hasMessageContaining("out of range");
    assertThatThrownBy(() -> node.get("g").text()).hasMessage("line 1, g: missing; expected text");
  }

  @Test
  void yamlHasAnchorsMergesAndPlainScalars() {
    assertThat(
            Json.write(
                Json.readYaml(
                    "a: &x {n: 1.50, s: '1', z: 007}\nb:\n  s: no\n  <<: *x\nc: ~", LIMITS)))
        .isEqualTo(
            "{\"a\":{\"n\":1.50,\"s\":\"1\",\"z\":\"007\"},\"b\":{\"s\":\"no\",\"n\":1.50,\"z\":\"007\"},\"c\":null}");
  }

  @Test
  void nestingAndAliasesAreBounded() {
    String deep = "[".repeat(100_000);
    assertThatThrownBy(() -> Json.read(deep, LIMITS))
        .isInstanceOf(DefinitionException.class)
        .hasMessageContaining("nesting limit");
    assertThatThrownBy(() -> Json.readYaml(deep, LIMITS))
        .isInstanceOf(DefinitionException.class)
        .hasMessageContaining("nesting limit");
    StringBuilder laughs = new StringBuilder("a0: &a0 [x]\n");
    for (int i = 1; i < 40; i++) {
      laughs.append("a%d: &a%d [*a%d, *a%d]\n".formatted(i, i, i - 1, i - 1));
    }
    assertThatThrownBy(() -> Json.readYaml(laughs.toString(), LIMITS))
        .hasMessageContaining("aliases expand");
  }

  @Test
  void damagedTextFailsOnlyWithADefinitionException() {
    Random random = new Random(2);
    String sample = "{\"a\": [1e5, 'x\\u0041', &b {c: *b}], \"d\": null} # é\n- |\n  y";
    int refused = 0;
    for (int i = 0; i < 4000; i++) {
      StringBuilder text =
          new StringBuilder(
              sample.substring(random.nextInt(3), random.nextInt(3, sample.length())));
      text.insert(0, i % 3 == 0 ? "[" : " ");
      text.insert(random.nextInt(text.length()), sample.charAt(random.nextInt(sample.length())));
      try {
        Json.write(
            i % 2 == 0
                ? Json.read(text.toString(), LIMITS)
                : Json.readYaml(text.toString(), LIMITS));
      } catch (DefinitionException expected) {
        refused++;
      }
    }
    assertThat(refused).isBetween(1000, 3999);
  }
}
