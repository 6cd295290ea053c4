package dev.understudy.stubs.internal.match;

import static dev.understudy.stubs.internal.match.Patterns.pattern;
import static dev.understudy.stubs.internal.match.Patterns.posted;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Limit;
import dev.understudy.http.LimitExceededException;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.coding.ContentCodings;
import dev.understudy.server.Server;
import dev.understudy.testing.Logs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MatchingLimitsTest {
  private static final Limits FEW_STEPS = Limits.defaults().with(Limit.REGEX_STEPS, 100_000);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {'matches': 'REGEX'} | TEXT
      {'doesNotMatch': 'REGEX'} | TEXT
      {'equalToJson': ['${json-unit.regex}REGEX']} | ["TEXT"]
      {'matchesJsonPath': '$[?(@.a =~ /REGEX/i)]'} | {"a": "TEXT"}
      {'matchesJsonPath': '$[?(@ =~ /REGEX/)]'} | ["TEXT"]
      {'matchesJsonPath': {'expression': '$.a', 'matches': 'REGEX'}} | {"a": "TEXT"}
      {'matchesJsonSchema': {'pattern': 'REGEX'}} | "TEXT"
      {'equalToXml': '<a>${xmlunit.matchesRegex(REGEX)}</a>', 'enablePlaceholders': true} | <a>TEXT</a>
      {'matchesXPath': {'expression': '/a/text()', 'matches': 'REGEX'}} | <a>TEXT</a>
      """)
  void aRegexThatBacktracksWithoutEndIsRefused(String operator, String body) {
    RequestPattern pattern =
        pattern("{'bodyPatterns': [" + operator.replace("REGEX", "(.*a){20}b") + "]}", FEW_STEPS);
    RequestView request = posted(body.replace("TEXT", "a".repeat(60)));
    assertThatThrownBy(() -> pattern.matches(request))
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContaining("regex-steps");
    assertThat(pattern.difference(request).toString()).contains("regex-steps");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {'matchesJsonPath': '$.a'} | [MANY 0] | {},
      {'equalToJson': []} | [MANY 0] | 0,
      {'matchesXPath': '/a'} | <r>MANY</r> | <b/>
      {'equalToXml': '<a/>'} | <r>MANY</r> | <b/>
      """)
  void aBodyWhoseTreeWouldFillTheHeapIsRefused(String operator, String body, String item) {
    Limits small = Limits.defaults().with(Limit.BUFFERED_TOTAL, 100_000);
    RequestPattern pattern = pattern("{'bodyPatterns': [" + operator + "]}", small);
    Function<Integer, RequestView> withItems =
        count ->
            RequestView.of(
                Request.of("POST", Url.of("/"))
                    .withBody(Body.text(body.replace("MANY", item.repeat(count)))),
                small);
    assertThat(pattern.matches(withItems.apply(100))).isFalse();
    assertThatThrownBy(() -> pattern.matches(withItems.apply(5000)))
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContaining("buffered-total");
  }

  @Test
  void aRegexThatOverflowsTheStackIsRefused() {
    assertThatThrownBy(
            () ->
                pattern("{'bodyPatterns': [{'matches': '(a|b.)*'}]}")
                    .matches(posted("a".repeat(1_000_000))))
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContaining("repeats a group too often");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "{'equalToJson': []}|[",
        "{'matchesJsonPath': '$'}|[",
        "{'matchesJsonSchema': {}}|[",
        "{'equalToXml': '<a/>'}|<a>",
        "{'matchesXPath': '/a'}|<a>"
      })
  void deepNestingIsRefused(String operator, String opening) {
    assertThatThrownBy(
            () ->
                pattern("{'bodyPatterns': [" + operator + "]}")
                    .matches(posted(opening.repeat(100_000))))
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContaining("nesting");
  }

  @Test
  void aBodyThatDecompressesTooFarIsRefused() {
    byte[] bomb = ContentCodings.encode(Body.bytes(new byte[100_000]), List.of("gzip")).bytes();
    RequestView request =
        RequestView.of(
            Request.post("http://localhost/", Body.bytes(bomb)),
            Limits.defaults().with(Limit.DECOMPRESSED_BODY, 10_000));
    assertThatThrownBy(() -> pattern("{'bodyPatterns': [{'contains': 'a'}]}").matches(request))
        .hasMessageContaining("decompressed-body");
  }

  @Test
  void aMalformedBodyJustDoesNotMatch() {
    Request request =
        Request.post("http://localhost/", Body.text("a", "multipart/form-data; boundary=B"))
            .withHeader("Content-Encoding", "gzip");
    assertThat(pattern("{'multipartPatterns': [{}]}").matches(Patterns.view(request))).isFalse();
    assertThat(pattern("{'bodyPatterns': [{'equalTo': 'a'}]}").matches(Patterns.view(request)))
        .isTrue();
  }

  @Test
  void aHugeExponentCostsNoTime() {
    assertThat(
            pattern(
                    "{'bodyPatterns': [{'or': [{'equalToJson': [1]}, {'equalToJson': [1], 'ignoreArrayOrder': true}, {'matchesJsonSchema': {'items': {'multipleOf': 7, 'maximum': 9}}}]}]}")
                .matches(posted("[1e999999999]")))
        .isFalse();
  }

  @Test
  void xmlLoadsNoExternalEntity(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("private.txt"), "private");
    RequestView request =
        posted("<!DOCTYPE a [<!ENTITY e SYSTEM '" + file.toUri() + "'>]><a>&e;</a>");
    assertThat(
            pattern(
                    "{'bodyPatterns': [{'matchesXPath': '/a[not(text())]'}, {'equalToXml': '<a/>'}]}")
                .matches(request))
        .isTrue();
  }

  @Test
  void aSchemaFollowsNoReferenceOutOfItself(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("schema.json"), "{}");
    AtomicInteger fetches = new AtomicInteger();
    try (Logs logs = Logs.capture("dev.understudy.stubs");
        Server origin =
            Server.start(
                request -> {
                  fetches.incrementAndGet();
                  return completedFuture(Response.ok(Body.text("{}")));
                })) {
      for (String target :
          List.of(
              origin.url() + "/schema.json",
              file.toUri().toString(),
              "classpath:differential/operators.txt")) {
        for (String key : List.of("$ref", "$schema")) {
          assertThat(
                  pattern(
                          "{'bodyPatterns': [{'matchesJsonSchema': {'"
                              + key
                              + "': '"
                              + target
                              + "'}}]}")
                      .matches(posted("{}")))
              .as(target)
              .isFalse();
        }
      }
      assertThat(fetches).hasValue(0);
      assertThat(logs.drain()).hasSize(6).allMatch(line -> line.contains("never matches"));
    }
    assertThat(
            pattern(
                    "{'bodyPatterns': [{'matchesJsonSchema': {'$ref': 'https://json-schema.org/draft/2020-12/schema'}}]}")
                .matches(posted("{}")))
        .isTrue();
  }
}
