package dev.understudy.stubs.internal.match;

import static dev.understudy.stubs.internal.match.Patterns.pattern;
import static dev.understudy.stubs.internal.match.Patterns.posted;
import static dev.understudy.stubs.internal.match.Patterns.view;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Request;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DifferenceTest {
  @Test
  void showsWhatMatchesAndWhatDiffers() {
    RequestPattern pattern =
        pattern(
            """
        {'method': 'POST', 'urlPath': '/orders', 'headers': {'Accept': {'contains': 'json'}},
         'bodyPatterns': [{'equalToJson': {'item': 'bolt', 'count': 2}}]}""");
    assertThat(
            pattern.difference(
                view(
                    Request.post(
                        "http://localhost/orders",
                        Body.text("{\"item\": \"bolt\", \"count\": 3}")))))
        .hasToString(
            """
        ok       method         POST
        ok       urlPath        /orders
        differs  header Accept  expected: contains json
                                received: (absent)
        differs  body           expected: equalToJson {"item":"bolt","count":2}
                                received: (differs at $.count) {"item": "bolt", "count": 3}""");
  }

  @Test
  void saysWhereXmlAndSchemasGoWrong() {
    assertThat(
            pattern("{'bodyPatterns': [{'equalToXml': '<a><b>1</b></a>'}]}")
                .difference(posted("<a><b>2</b></a>"))
                .toString())
        .contains("differs in text value at /a[1]/b[1]/text()[1]");
    assertThat(
            pattern("{'bodyPatterns': [{'matchesJsonSchema': {'required': ['name']}}]}")
                .difference(posted("{}"))
                .lines()
                .get(2)
                .actual())
        .contains("name");
  }

  @Test
  void nearerRequestsHaveSmallerDistances() {
    RequestPattern pattern =
        pattern(
            "{'method': 'POST', 'url': '/orders', 'bodyPatterns': [{'equalToJson': {'a': 1, 'b': 2, 'c': 3}}]}");
    List<Double> distances =
        Stream.of(
                "/orders {'a':1,'b':2,'c':3}",
                "/orders {'a':1,'b':2,'c':0}",
                "/orders {'a':1}",
                "/orders text",
                "/order {}",
                "/customers {}")
            .map(call -> call.split(" ", 2))
            .map(
                call ->
                    pattern.distance(
                        view(Request.post("http://localhost" + call[0], Body.text(call[1])))))
            .toList();
    assertThat(distances)
        .startsWith(0.0)
        .isSorted()
        .doesNotHaveDuplicates()
        .allMatch(distance -> distance <= 1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"user\": \"bob\", \"password\": \"hunter2\"}",
        "user=bob&password=hunter2",
        "<a><w:Password Type=\"x\">a hunter2</w:Password><b>bob</b></a>",
        "<a password='hunter2'>bob</a>",
        "<a>bob<password><![CDATA[hunter2]]></password></a>"
      })
  void masksCredentialsOnBothSides(String body) {
    RequestPattern pattern =
        pattern(
            """
        {'url': '/?api_key=hunter1', 'basicAuth': {'username': 'a', 'password': 'b'}, 'headers': {'X-Api-Key': {'or': [{'equalTo': 'hunter1'}, {'absent': true}]}},
         'cookies': {'id': {'equalTo': 'hunter1'}}, 'queryParameters': {'api_key': {'equalTo': 'hunter1'}},
         'bodyPatterns': [{'equalToJson': {'password': 'hunter1'}}, {'matchesJsonPath': {'expression': '$.password', 'equalTo': 'hunter1'}}]}""");
    Request request =
        Request.post("http://localhost/?api_key=hunter2", Body.text(body))
            .withHeader("Authorization", "Bearer hunter2")
            .withHeader("X-Api-Key", "hunter2")
            .withHeader("Cookie", "id=hunter2");
    assertThat(pattern.difference(view(request)).toString())
        .contains("bob")
        .doesNotContain("hunter")
        .doesNotContain("YTpi");
  }

  @Test
  void anIgnoredKeyThatLooksLikeAnOperatorIsShownAsWritten() {
    assertThat(
            pattern("{'bodyPatterns': [{'equalTo': 'a', 'includes': 5}]}")
                .difference(posted("b"))
                .toString())
        .contains("\"includes\":5");
  }

  @Test
  void isShortAndCannotDriveATerminal() {
    String text =
        pattern("{'bodyPatterns': [{'equalTo': 'a'}]}")
            .difference(posted("\u001b[2J" + "x".repeat(1_000_000)))
            .toString();
    assertThat(text).hasSizeLessThan(3000).doesNotContain("\u001b");
  }
}
