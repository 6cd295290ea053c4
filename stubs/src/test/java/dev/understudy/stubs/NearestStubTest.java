package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NearestStubTest {
  private static String fill(String text, int id) {
    return text.replace("ID", "" + id)
        .replace(
            "NONCE",
            UUID.nameUUIDFromBytes(new byte[] {(byte) id, (byte) text.length()}).toString());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      'url': '/q?id=ID&lang=en' | /q?id=ID&lang=em | ``
      'url': '/q?n=NONCE&id=ID' | /q?id=ID&n=NONCE | ``
      'urlPattern': '/q\\\\?key=[^&]*&id=ID&lang=en' | /q?key=abc&id=ID&lang=em | ``
      'urlPattern': '/bot[^/?]*/q\\\\?id=ID&lang=en' | /bot12/q?id=ID&lang=em | ``
      'urlPath': '/q', 'queryParameters': {'id': {'equalTo': 'ID'}, 'lang': {'equalTo': 'en'}} | /q?id=ID&lang=em | ``
      'urlPathTemplate': '/q/{a}', 'queryParameters': {'id': {'equalTo': 'ID'}, 'x': {'equalTo': 'y'}} | /q/abc?id=ID | ``
      'url': '/q', 'bodyPatterns': [{'equalToJson': {'id': ID, 'lang': 'en'}}] | /q | {"lang": "em", "id": ID}
      'url': '/q', 'bodyPatterns': [{'equalToXml': '<a><id>ID</id><l>en</l></a>'}] | /q | <a><id>ID</id><l>em</l></a>
      'url': '/q', 'bodyPatterns': [{'equalTo': 'n=NONCE&id=ID'}] | /q | n=NONCE&id=ID
      'url': '/q?v=1', 'bodyPatterns': [{'matchesJsonPath': '$[?(@.id == ID)]'}] | /q?v=2 | {"id": ID}
      """)
  void amongManyStubsOnOnePathTheRightOneIsNamed(String request, String target, String body) {
    try (Served served = new Served()) {
      served.stubs.add(
          IntStream.range(0, 400)
              .mapToObj(id -> "{'name': 'stub " + id + "', 'request': {" + fill(request, id) + "}}")
              .collect(Collectors.joining(",", "[", "]")));
      served.stubs.add("{'request': {'url': '/r?id=37&lang=em'}}");
      for (int id = 0; id < 400; id += 37) {
        assertThat(served.post(fill(target, id), fill(body, id)).body().text())
            .contains("Nearest stub: stub " + id + "\n");
      }
    }
  }

  @Test
  void maskingLeavesARegexReadableAndItsSecretsHidden() {
    try (Served served = new Served()) {
      served.stubs.add(
          """
          {'request': {'urlPattern': '/r/?\\\\?token=hunter2&api_key=[^&]*&day=[^&]+',
                       'bodyPatterns': [{'matches': 'password=[^&]*&a=1'}]}}""");
      assertThat(served.post("/r", "a=2").body().text())
          .contains("/r/?\\?token=***&api_key=***&day=[^&]+", "matches password=***&a=1")
          .doesNotContain("hunter2", "***&]");
    }
  }
}
