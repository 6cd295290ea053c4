package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Limit;
import dev.understudy.http.Limits;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class LongMatchingTest {
  private static Stubs.Builder limitedTo(long millis) {
    return Stubs.builder()
        .limits(
            Limits.defaults()
                .with(Limit.MATCH_TIME, millis)
                .with(Limit.REGEX_STEPS, Integer.MAX_VALUE));
  }

  private static String stub(String operator) {
    return "{'request': {'url': '/a', 'bodyPatterns': [" + operator + "]}}";
  }

  /** Each would take from many seconds to years. */
  static Stream<Arguments> endless() {
    String wide = "<r>" + "<a/>".repeat(3000) + "</r>";
    String deep = "[".repeat(200) + "]".repeat(200);
    return Stream.of(
        Arguments.of("{'matches': '(.*a){20}b'}", "a".repeat(60)),
        Arguments.of("{'matchesXPath': '//a[count(//a[count(//a) = 0]) = 1]'}", wide),
        Arguments.of("{'matchesXPath': '/r/a/following::a/following::a/following::b'}", wide),
        Arguments.of("{'matchesJsonPath': '$..*..*..*..*..*..*..x'}", deep),
        Arguments.of(
            "{'matchesJsonSchema': {'allOf': [{'items': {'$ref': '#'}}, {'items': {'$ref': '#'}}]}}",
            "[".repeat(60) + "]".repeat(60)),
        Arguments.of(
            "{'equalToJson': ["
                + "'${json-unit.any-string}',".repeat(30_000)
                + "1], 'ignoreArrayOrder': true, 'ignoreExtraElements': true}",
            "[" + "1,".repeat(60_000) + "'a',".repeat(30_000) + "1]"));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("endless")
  void matchingThatTakesTooLongIsRefused(String operator, String body) {
    try (Served served = new Served(limitedTo(100))) {
      served.stubs.add(stub(operator));
      Response refused = served.post("/a", body);
      assertThat(refused.status()).isEqualTo(413);
      assertThat(refused.body().text()).contains("match-time");
    }
  }

  @Test
  void longMatchingLeavesTheCallingThreadFree() {
    try (Stubs stubs = limitedTo(1000).build()) {
      stubs.add(stub("{'matches': '(.*a){20}b'}"));
      CompletableFuture<String> thread =
          stubs
              .handle(Request.post("http://localhost/a", Body.text("a".repeat(60))))
              .handle((answer, failure) -> Thread.currentThread().getName())
              .toCompletableFuture();
      assertThat(thread.join()).startsWith("understudy-match");
    }
  }

  @Test
  void aBodyThatIsMatchedOnAWorkerIsAnsweredAsAnyOther() {
    try (Served served = new Served()) {
      served.stubs.add(stub("{'matchesJsonPath': '$.last'}"));
      String filler = "{\"filler\": \"" + "x".repeat(200_000) + "\"";
      assertThat(served.post("/a", filler + ", \"last\": 1}").status()).isEqualTo(200);
      assertThat(served.post("/a", filler + "}").status()).isEqualTo(404);
    }
  }
}
