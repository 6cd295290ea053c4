package dev.understudy.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Url;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AllowListTest {
  private final AllowList list =
      AllowList.of(
          "API.test",
          "db.test:5432",
          "secure.test:443",
          "*.cdn.test",
          "127.0.0.1",
          "::1",
          "b\u00fccher.test");

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http://api.test",
        "https://Api.Test.:8443/a",
        "http://db.test:5432",
        "https://secure.test",
        "http://a.b.cdn.test",
        "http://127.0.0.1:9",
        "http://[0:0::1]:9",
        "http://xn--bcher-kva.test"
      })
  void allows(String url) {
    assertThat(list.allows(Url.of(url))).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http://api.test.evil.test",
        "http://xapi.test",
        "http://a.api.test",
        "http://api.test..",
        "http://db.test",
        "http://secure.test",
        "http://cdn.test",
        "http://.cdn.test",
        "http://evilcdn.test",
        "http://a%2f.cdn.test",
        "http://api.test@evil.test",
        "http://evil.test\\@api.test",
        "http://me@api.test",
        "http://evil.test#@api.test",
        "http://evil.test/api.test",
        "http://[api.test]",
        "http://api%2etest",
        "http://localhost",
        "http://127.1",
        "http://2130706433",
        "http://0x7f.0.0.1",
        "http://127.0.0.01",
        "http://[::1%25lo]",
        "ftp://api.test",
        "//api.test",
        "/a"
      })
  void refuses(String url) {
    assertThat(list.allows(Url.of(url))).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "*",
        "*.",
        "a.*.test",
        "*.0.0.1",
        "https://api.test",
        "api.test/v1",
        "api.test:x",
        "me@api.test",
        "a.test,b.test",
        "10.0.0.0/8"
      })
  void saysHowToWriteAHostInsteadOf(String pattern) {
    assertThatThrownBy(() -> AllowList.of(pattern))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("such as api.example.com");
  }
}
