package dev.understudy.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Cookie;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CookieJarTest {
  private Instant now = Instant.parse("2030-01-01T00:00:00Z");
  private final CookieJar jar =
      new CookieJar(
          new Clock() {
            @Override
            public Instant instant() {
              return now;
            }

            @Override
            public ZoneId getZone() {
              return ZoneOffset.UTC;
            }

            @Override
            public Clock withZone(ZoneId zone) {
              return this;
            }
          });

  private boolean set(String url, String header) {
    return jar.add(url, Cookie.parse(header).orElseThrow());
  }

  @ParameterizedTest
  @CsvSource({
    "http://a.test/, c=1, http://a.test:8080/x, true",
    "http://a.test/, c=1, http://sub.a.test/, false",
    "http://www.a.test/, c=1; Domain=.A.test, http://sub.a.test/, true",
    "http://a.test/, c=1; Domain=a.test, http://nota.test/, false",
    "http://a.test/, c=1; Domain=b.test, http://b.test/, false",
    "http://a.test/, c=1; Domain=test, http://b.test/, false",
    "http://a.co.uk/, c=1; Domain=co.uk, http://b.co.uk/, false",
    "http://localhost/, c=1; Domain=localhost, http://localhost/, true",
    "http://127.0.0.1/, c=1; Domain=0.0.1, http://127.0.0.1/, false",
    "http://a.test/x/y, c=1, http://a.test/x, true",
    "http://a.test/x/y, c=1, http://a.test/, false",
    "http://a.test/, c=1; Path=/x, http://a.test/xy, false",
    "http://a.test/, c=1; Path=/x, http://a.test/x/y, true",
    "https://a.test/, c=1; Secure, http://a.test/, false",
    "http://a.test/, c=1; Secure, https://a.test/, false",
    "http://localhost/, c=1; Secure, http://localhost/, true",
    "https://a.test/, __Host-c=1; Secure; Path=/, https://a.test/, true",
    "https://a.test/, __Host-c=1; Secure; Path=/; Domain=a.test, https://a.test/, false",
    "https://a.test/, __Secure-c=1, https://a.test/, false"
  })
  void aCookieGoesOnlyWhereItMay(String from, String header, String to, boolean sent) {
    set(from, header);
    assertThat(jar.cookiesFor(to)).hasSize(sent ? 1 : 0);
  }

  @Test
  void cookiesExpireAndCanBeRemoved() {
    set("http://a.test/", "age=1; Max-Age=60; Expires=Thu, 01 Jan 1970 00:00:00 GMT");
    set("http://a.test/", "date=1; Expires=Tue, 01 Jan 2030 00:02:00 GMT");
    set("http://a.test/", "session=1");
    assertThat(jar.cookies()).extracting(Cookie::name).containsExactly("age", "date", "session");
    now = now.plusSeconds(60);
    set("http://a.test/", "session=; Max-Age=0");
    assertThat(jar.cookiesFor("http://a.test")).extracting(Cookie::name).containsExactly("date");
    jar.clear();
    assertThat(jar.cookies()).isEmpty();
  }

  @Test
  void longerPathsComeFirstAndAReplacementKeepsItsPlace() {
    Stream.of("a=1", "b=2", "c=3; Path=/x", "a=4").forEach(header -> set("http://a.test/", header));
    assertThat(jar.cookiesFor("http://a.test/x"))
        .extracting(Cookie::value)
        .containsExactly("3", "4", "2");
  }

  @Test
  void plainHttpCannotReplaceASecureCookie() {
    set("https://a.test/", "c=1; Secure");
    assertThat(set("http://a.test/", "c=2")).isFalse();
  }

  @Test
  void attributesDoNotCountTowardsACookiesSize() {
    assertThat(set("http://a.test/", "c=" + "x".repeat(4095) + "; Path=/; HttpOnly")).isTrue();
    assertThat(set("http://a.test/", "c=" + "x".repeat(4096))).isFalse();
    assertThat(set("http://a.test/", "c=1; Path=/" + "x".repeat(9000))).isFalse();
  }

  @Test
  void theJarIsBounded() {
    assertThat(set("http://a.test/", "big=" + "x".repeat(5000))).isFalse();
    set("http://b.test/", "other=1");
    IntStream.range(0, 200).forEach(i -> set("http://a.test/", "c" + i + "=1"));
    assertThat(jar.cookies())
        .hasSize(181)
        .extracting(Cookie::name)
        .contains("other", "c199")
        .doesNotContain("c0");
    IntStream.range(0, 3000).forEach(i -> set("http://h" + i + ".test/", "c=1"));
    assertThat(jar.cookies()).hasSize(3000);
  }
}
