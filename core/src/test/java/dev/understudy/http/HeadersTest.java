package dev.understudy.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.testing.Feed;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HeadersTest {
  private final Headers headers = Headers.of("X-Tag", "a, b", "Accept", "*/*", "x-tag", "c");

  @Test
  void lookUpsIgnoreCaseAndNeverSplit() {
    assertThat(headers.all("X-TAG")).containsExactly("a, b", "c");
    assertThat(headers.name(2)).isEqualTo("x-tag");
  }

  @Test
  void settingKeepsThePlaceAndDropsRepeats() {
    assertThat(headers.with("x-tag", "d")).hasToString("X-Tag: d\nAccept: */*");
    assertThat(headers.without("X-TAG").withAdded("B", "1")).hasToString("Accept: */*\nB: 1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a\rb", "a\nb", "a\0b"})
  void textThatWouldBreakTheLineIsRefused(String text) {
    assertThatThrownBy(() -> Headers.of("X", text)).hasMessageContaining("CR, LF or NUL");
    assertThatThrownBy(() -> headers.with("Accept", text)).hasMessageContaining("CR, LF or NUL");
    assertThatThrownBy(() -> Headers.of(text, "v")).hasMessageContaining("header name");
    assertThatThrownBy(() -> Request.of(text, "/")).hasMessageContaining("method");
    assertThatThrownBy(() -> Response.of(200).withStatusText(text))
        .hasMessageContaining("CR, LF or NUL");
  }

  @Test
  void toStringMasksCredentialsEverywhere() {
    Request request =
        Request.post(
                "https://ann:hunter2@h/p?q=1&api_key=hunter2#access_token=hunter2",
                Body.text("hunter2"))
            .withHeader("Authorization", "Bearer hunter2")
            .withHeader("X-Api-Key", "hunter2")
            .withCookie(Cookie.of("s", "hunter2"));
    Response response =
        Response.redirect("/?password=hunter2").withCookie(Cookie.of("s", "hunter2").withPath("/"));
    assertThat(request + " " + response + Form.of("client_secret", "hunter2") + request.cookies())
        .doesNotContain("hunter2")
        .contains("q=1", "Bearer ***", "Path=/");
  }

  @Test
  void aBodyBringsItsTypeUnlessOneWasSetAndKeepsTheLengthTrue() {
    Request text = Request.post("/", Body.text("four")).withHeader("Content-Length", "4");
    assertThat(text.withBody(Body.json(1)).headers())
        .isEqualTo(Headers.of("Content-Type", "application/json", "Content-Length", "1"));
    assertThat(text.withHeader("Content-Type", "a/b").withBody(Body.json(1)).body().contentType())
        .contains("a/b");
    assertThat(text.withBody(Body.stream(new Feed())).header("Content-Length")).isEmpty();
  }
}
