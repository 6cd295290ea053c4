package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.stubs.internal.index.StubIndex;
import dev.understudy.stubs.internal.json.DefinitionNode;
import dev.understudy.stubs.internal.json.Json;
import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Many stubs on one path, which differ in their bodies. */
class BodyIndexTest {
  private final Random random = new Random(18);
  private final StubIndex index = new StubIndex();
  private final Stubs stubs = Stubs.builder().journal(false).build();

  @AfterEach
  void stop() {
    stubs.close();
  }

  private Mapping add(Object request) {
    Mapping stub =
        stubs
            .engine
            .editor()
            .compile(
                DefinitionNode.of(Json.object("request", request, "priority", random.nextInt(3))),
                null,
                null);
    index.replace(List.of(), List.of(stub));
    return stub;
  }

  private static RequestView post(String body) {
    Request request = Request.post("/api", Body.text(body, "application/x-www-form-urlencoded"));
    return RequestView.of(request, Limits.defaults());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {'equalToJson': {'op': 'get', 'id': #}}                              | {"id": 123.0, "op": "get"}
      {'equalToJson': {'op': 'get', 'id': #}, 'ignoreExtraElements': true} | {"id": 123, "op": "get", "x": 1}
      {'equalToJson': {'at': '${json-unit.ignore}', 'ids': [#]}}           | {"ids": [123], "at": 5}
      {'matchesJsonPath': {'expression': '$.id', 'equalTo': '#'}}          | {"id": 123}
      {'matchesJsonPath': "$[?(@.method == 'm#')]"}                        | {"method": "m123"}
      {'equalToXml': '<get><id>#</id></get>'}                              | <get> <id> 123 </id> </get>
      {'equalToXml': '<a id="#">${xmlunit.ignore}</a>', 'enablePlaceholders': true} | <a id="123">x</a>
      {'matchesXPath': {'expression': '//id/text()', 'equalTo': '#'}}      | <get><id>123</id></get>
      {'matchesXPath': "//*[local-name()='get'][id='#' and @v='1']"}       | <get v="1"><id>123</id></get>
      {'and': [{'contains': 'n'}, {'equalTo': 'N#', 'caseInsensitive': true}]} | n123
      """)
  void hundredsOfStubsLeaveAHandfulToTry(String pattern, String body) {
    List<Mapping> all = new ArrayList<>();
    for (int i = 0; i < 300; i++) {
      all.add(
          add(
              Json.read(
                  "{'method': 'POST', 'url': '/api', 'bodyPatterns': ["
                      + pattern.replace("#", "" + i)
                      + "]}",
                  Limits.defaults())));
    }
    assertThat(all.get(123).pattern().matches(post(body))).isTrue();
    assertThat(index.candidatesWithBody(post(body))).contains(all.get(123)).hasSizeLessThan(7);
    assertThat(index.candidates(post(body))).hasSize(300).isSorted();
    index.replace(all, List.of());
    assertThat(index.candidates(post(body))).isEmpty();
  }

  private String any(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private String json(boolean open) {
    Supplier<String> value =
        () ->
            open && random.nextInt(5) == 0
                ? "\"${json-unit.ignore}\""
                : any(
                    "1",
                    "1.0",
                    "\"1\"",
                    "\"x\"",
                    "true",
                    "\"true\"",
                    "null",
                    "[1,2]",
                    "[2,1]",
                    "[]",
                    "{\"a\":1}");
    return any("{\"a\":%s}", "{\"a\":%s,\"b\":%s}", "{\"b\":%2$s,\"a\":%1$s}", "[{\"a\":%s},%s]")
        .formatted(value.get(), value.get());
  }

  private String xml(boolean open) {
    Supplier<String> text =
        () ->
            open && random.nextInt(5) == 0
                ? "${xmlunit.ignore}"
                : any(
                    "x",
                    " x ",
                    "y",
                    "",
                    "<![CDATA[x]]>",
                    "x<!-- -->y",
                    "x<![CDATA[y]]>",
                    "<c>x</c>");
    return any(
            "<r%s><a>%s</a></r>",
            "<r%s><a>%s</a><b>%s</b></r>",
            "<r%s><b>%3$s</b><a>%2$s</a></r>",
            "<p:r xmlns:p='urn:p'%s><p:a>%s</p:a></p:r>")
        .formatted(any("", "", " v='x'", " v='y'", " xmlns='urn:p'"), text.get(), text.get());
  }

  private Object bodyPattern() {
    String text = any("x", "y", "xy", "1", "true", "");
    return switch (random.nextInt(8)) {
      case 0, 1 ->
          Json.object(
              "equalToJson",
              json(true),
              "ignoreArrayOrder",
              random.nextBoolean(),
              "ignoreExtraElements",
              random.nextBoolean());
      case 2, 3 ->
          Json.object(
              "equalToXml",
              xml(true),
              "enablePlaceholders",
              random.nextBoolean(),
              "namespaceAwareness",
              any("STRICT", "LEGACY", "NONE"),
              "exemptedComparisons",
              random.nextInt(5) == 0 ? List.of(any("TEXT_VALUE", "ATTR_VALUE")) : null);
      case 4 ->
          Json.object(
              "matchesJsonPath",
              random.nextBoolean()
                  ? any("$[?(@.a == '%s')]", "$..[?(@.a=='%s')]", "$[?(@.a != '%s')]")
                      .formatted(text)
                  : Json.object(
                      "expression", any("$.a", "$..a", "$.b"), any("equalTo", "contains"), text));
      case 5 ->
          Json.object(
              "matchesXPath",
              any(
                      "/r[a='%s']",
                      "//a[text()='%s']",
                      "//*[.='%s']/c",
                      "/r[@v='%s' and a='x']",
                      "/r[@v='%s' or a='x']",
                      "/r[a='%s'] | //b",
                      "/r[a!='%s']",
                      "/r[1='%s']",
                      "/r/a='%s'")
                  .formatted(text));
      case 6 ->
          Json.object(
              "matchesXPath",
              Json.object(
                  "expression", any("//a/text()", "/r/@v", "string(//b)"), "equalTo", text));
      default ->
          Json.object(
              any("and", "or"),
              List.of(
                  Json.object(
                      "equalTo", any("a=x", "A=X"), "caseInsensitive", random.nextBoolean()),
                  Json.object("contains", "a")));
    };
  }

  @Test
  void theIndexFindsJustWhatAScanWould() {
    List<Mapping> all = new ArrayList<>();
    int matched = 0;
    for (int round = 0; round < 1200; round++) {
      all.add(
          add(
              random.nextInt(20) == 0
                  ? Json.object(
                      "url",
                      "/api",
                      "formParameters",
                      Json.object("a", Json.object("equalTo", any("x", "y"))))
                  : Json.object(
                      any("url", "urlPattern"), "/api", "bodyPatterns", List.of(bodyPattern()))));
      if (all.size() > 150) {
        index.replace(List.of(all.remove(random.nextInt(all.size()))), List.of());
      }
      RequestView request =
          post(
              any(
                  json(false),
                  json(false),
                  xml(false),
                  xml(false),
                  any("a=x", "a=y&a=x", "", "{a:x}")));
      Predicate<Mapping> matches = stub -> stub.pattern().matches(request);
      List<Mapping> scanned = all.stream().filter(matches).sorted().toList();
      assertThat(
              Stream.of(index.candidatesWithBody(request))
                  .filter(matches)
                  .map(stub -> stub.part("request"))
                  .toList())
          .as(request.body().text())
          .isEqualTo(scanned.stream().map(stub -> stub.part("request")).toList());
      matched += scanned.size();
    }
    assertThat(matched).isGreaterThan(2000);
  }
}
