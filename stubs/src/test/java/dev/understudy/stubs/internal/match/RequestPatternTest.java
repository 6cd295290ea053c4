package dev.understudy.stubs.internal.match;

import static dev.understudy.stubs.internal.match.Patterns.pattern;
import static dev.understudy.stubs.internal.match.Patterns.posted;
import static dev.understudy.stubs.internal.match.Patterns.view;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.stubs.internal.json.DefinitionException;
import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RequestPatternTest {
  @Test
  void anExactUrlAndExactValuesAreHintsForTheIndex() {
    RequestPattern pattern =
        pattern(
            """
        {'method': 'POST', 'url': '/a?b=1', 'queryParameters': {'b': {'equalTo': '1'}, 'c': {'contains': '2'}},
         'headers': {'SOAPAction': {'equalTo': 'Get'}, 'X': {'equalTo': 'y', 'caseInsensitive': true}}}""");
    assertThat(pattern.method()).isEqualTo("POST");
    assertThat(pattern.exactPath()).isEqualTo("/a");
    assertThat(pattern.requirements())
        .extracting(Requirement::key)
        .contains("/a?b=1", "POST", "Get", "1")
        .doesNotContain("2", "y");
    assertThat(pattern("{'method': 'GET_OR_HEAD'}").method()).isNull();
  }

  @Test
  void onlyATemplateOfWholeSegmentsIsSplit() {
    assertThat(pattern("{'urlPathTemplate': '/a/{id}/b/'}").templateSegments())
        .containsExactly("", "a", "{}", "b", "");
    for (String template : List.of("/a/{id}.json", "/a/**", "/a/{x}{y}")) {
      RequestPattern pattern = pattern("{'urlPathTemplate': '" + template + "'}");
      assertThat(pattern.templateSegments()).isNull();
      assertThat(pattern.pathPrefix()).isEqualTo("/a/");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      value = {
        "^/a/b.* /a/b",
        "/items?/x /item",
        "/a\\.b\\d /a.b",
        "/a/(x|y) /a/",
        "/a|/b ''",
        "/a[|(]|b ''",
        "/ab{0} /a"
      })
  void aRegexHasALiteralPrefix(String regex, String prefix) {
    assertThat(new BoundedRegex(regex, 0, Limits.defaults()).literalPrefix()).isEqualTo(prefix);
  }

  @Test
  void everyMatchOfARegexStartsWithItsPrefix() {
    String[] pieces = {
      "a", "b", "a", "b", "|", "(", ")", "[", "]", "?", "*", "+", "{0}", "\\", "\\Q", "\\E", "^",
      "(?i)", "(?x)", "#", " "
    };
    List<String> texts =
        List.of("", "a", "b", "A", "aa", "ab", "ba", "bb", "aB", "aab", "abb", "a|", "(", "]");
    Random random = new Random(3);
    int withPrefix = 0;
    for (int i = 0; i < 60_000; i++) {
      String source =
          random
              .ints(random.nextInt(1, 8), 0, pieces.length)
              .mapToObj(at -> pieces[at])
              .collect(Collectors.joining());
      BoundedRegex regex;
      try {
        regex = new BoundedRegex(source, 0, Limits.defaults());
      } catch (PatternSyntaxException e) {
        continue;
      }
      for (String text : texts) {
        if (regex.matches(text) && !regex.literalPrefix().isEmpty()) {
          withPrefix++;
          assertThat(text).as(source).startsWith(regex.literalPrefix());
        }
      }
    }
    assertThat(withPrefix).isGreaterThan(500);
  }

  @Test
  void theHeadIsMatchedWithoutTheBody() {
    RequestPattern pattern = pattern("{'urlPath': '/a', 'bodyPatterns': [{'equalTo': 'x'}]}");
    Request streamed =
        Request.post("http://localhost/a", Body.stream(new ByteArrayInputStream(new byte[] {'x'})));
    RequestView head = view(streamed);
    assertThat(pattern.needsBody()).isTrue();
    assertThat(pattern.matchesHead(head)).isTrue();
    assertThat(pattern.matchesBody(head.withRequest(streamed.buffer().join()))).isTrue();
    assertThat(pattern("{'urlPath': '/a', 'bodyPatterns': []}").needsBody()).isFalse();
  }

  @Test
  void aBodyIsParsedOnce() {
    RequestView json = posted("{\"a\": 1}");
    assertThat(json.body().json().orElseThrow()).isSameAs(json.body().json().orElseThrow());
    RequestView xml = posted("<a/>");
    assertThat(XmlDocuments.of(xml.body(), true).orElseThrow())
        .isSameAs(XmlDocuments.of(xml.body(), true).orElseThrow());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {'urlPth': '/'} | urlPth: unknown key 'urlPth'; did you mean 'urlPath'?
      {'urlPattern': '('} | urlPattern: not a regular expression
      {'headers': {'A': {'equalsTo': 'b'}}} | headers.A.equalsTo: unknown operator 'equalsTo'; did you mean 'equalTo'?
      {'headers': {'A': 'b'}} | headers.A: expected an object, not "b"
      {'headers': {'A': {'binaryEqualTo': ''}}} | can only stand directly in bodyPatterns
      {'bodyPatterns': [{}]} | bodyPatterns[0]: an operator is missing
      {'bodyPatterns': [{'equalTo': null}]} | equalTo: missing; expected text
      {'bodyPatterns': [{'binaryEqualTo': '!'}]} | not Base64
      {'bodyPatterns': [{'equalToJson': '{'}]} | equalToJson: the text is not JSON
      {'bodyPatterns': [{'equalToXml': '<a>'}]} | equalToXml: the text is not XML
      {'bodyPatterns': [{'matchesJsonPath': '$.['}]} | not a JSONPath
      {'bodyPatterns': [{'matchesJsonPath': {'expression': '$'}}]} | an operator is missing
      {'bodyPatterns': [{'or': [{'absent': true}]}]} | two or more
      {'bodyPatterns': [{'after': '3 day'}]} | did you mean 'days'?
      {'bodyPatterns': [{'after': 'now', 'actualFormat': '{'}]} | actualFormat:
      {'bodyPatterns': [{'matchesJsonSchema': {}, 'schemaVersion': 'V8'}]} | unknown value 'V8'
      """)
  void aWrongPatternIsRefusedWithItsPlaceAndCause(String json, String message) {
    assertThatThrownBy(() -> pattern(json))
        .isInstanceOf(DefinitionException.class)
        .hasMessageStartingWith("line 1, ")
        .hasMessageContaining(message);
  }

  @Test
  void onePatternServesManyThreads() throws Exception {
    RequestPattern pattern =
        pattern(
            """
        {'bodyPatterns': [{'equalToXml': '<a><b>1</b><c>${xmlunit.ignore}</c></a>', 'enablePlaceholders': true},
          {'matchesXPath': {'expression': '//c/text()', 'matchesJsonPath': {'expression': '$.sum($.n)', 'equalTo': '1.0'}}}]}""");
    List<Callable<Boolean>> calls = new ArrayList<>();
    for (int i = 0; i < 600; i++) {
      int b = i % 2;
      int n = i % 3;
      calls.add(
          () ->
              pattern.matches(posted("<a><c>{\"n\": " + n + "}</c><b>" + b + "</b></a>"))
                  == (b == 1 && n == 1));
    }
    ExecutorService threads = Executors.newFixedThreadPool(4);
    try {
      for (Future<Boolean> right : threads.invokeAll(calls)) {
        assertThat(right.get()).isTrue();
      }
    } finally {
      threads.shutdown();
    }
  }
}
