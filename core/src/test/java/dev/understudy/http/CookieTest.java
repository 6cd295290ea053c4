package dev.understudy.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CookieTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "Sun, 06 Nov 1994 08:49:37 GMT",
        "Sunday, 06-Nov-94 08:49:37 GMT",
        "Sun Nov  6 08:49:37 1994"
      })
  void everyDateFormIsRead(String date) {
    assertThat(Cookie.parse("a=b; expires=" + date).orElseThrow().expires())
        .contains(Instant.parse("1994-11-06T08:49:37Z"));
  }

  @Test
  void attributesAreReadAsBrowsersDo() {
    Cookie cookie =
        Cookie.parse(
                " a = \"b=c\" ;DOMAIN=.Shop.test; path=x; Max-Age=5; max-age=soon; Expires=31 Feb 2020 00:00:00; secure;;")
            .orElseThrow();
    assertThat(cookie.value()).isEqualTo("\"b=c\"");
    assertThat(cookie.domain()).contains("shop.test");
    assertThat(cookie.path()).isEmpty();
    assertThat(cookie.expires()).isEmpty();
    assertThat(cookie.maxAge()).contains(Duration.ofSeconds(5));
    assertThat(List.of(cookie.isSecure(), cookie.isHttpOnly())).containsExactly(true, false);
    assertThat(Cookie.parse("novalue")).isEmpty();
  }

  @Test
  void aValueCannotAddAttributes() {
    assertThatThrownBy(() -> Cookie.of("a", "b; Domain=evil"))
        .hasMessageContaining("encode it first");
    assertThat(Cookie.of("a", "b").withPath("/").withHttpOnly(true).toHeader())
        .isEqualTo("a=b; Path=/; HttpOnly");
  }

  @Test
  void aRequestsCookiesShareOneHeader() {
    Request request =
        Request.get("/").withCookie(Cookie.of("a", "1")).withCookie(Cookie.of("b", "2"));
    assertThat(request.headers().all("Cookie")).containsExactly("a=1; b=2");
    assertThat(request.cookie("b")).contains(Cookie.of("b", "2"));
  }

  @Test
  void scopeAndExpiryAreWrittenAsAttributes() {
    Cookie cookie =
        Cookie.of("a", "1")
            .withDomain("a.test")
            .withExpires(Instant.parse("2030-01-02T03:04:05Z"))
            .withSameSite("Strict")
            .withSecure(true);
    assertThat(cookie.toHeader())
        .isEqualTo(
            "a=1; Domain=a.test; Expires=Wed, 02 Jan 2030 03:04:05 GMT; SameSite=Strict; Secure");
    assertThat(cookie.withSecure(false).toHeader()).endsWith("SameSite=Strict");
    assertThat(cookie.withSameSite("Lax").sameSite()).contains("Lax");
    assertThat(Cookie.of("a", "1").sameSite()).isEmpty();
  }
}
