package dev.understudy.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.URLDecoder;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UrlTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "HTTP://User@Example.COM:80/a/../b%2f?x=%zz&&y#f",
        "/p?",
        "?q",
        "//h",
        "http://[::1]:8/",
        "mailto:a@b",
        "/a b/\u00e9"
      })
  void theTextIsKept(String text) {
    assertThat(Url.of(text).text()).isEqualTo(text);
  }

  @Test
  void aHostThatHasNoAsciiFormIsNamedInTheError() {
    for (String host : new String[] {"shop.\ufffdest", "\u00fc..test", "\u00fc".repeat(70)}) {
      assertThatThrownBy(() -> Url.of("http://" + host + "/"))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContainingAll("host", host);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "fa\u00df.test, xn--fa-hia.test",
    "FA\u1e9e\u3002test, xn--fa-hia.test",
    "Gro\u0308\u00dfe.b\u00fccher.test., xn--gre-6ka8i.xn--bcher-kva.test.",
    "\u03b2\u03cc\u03bb\u03bf\u03c2.test, xn--nxasmm1c.test",
    "\u0dc1\u0dca\u200d\u0dbb\u0dd3.test, xn--10cl1a0b660p.test",
    "\u0646\u0627\u0645\u0647\u200c\u0627\u06cc.test, xn--mgba3gch31f060k.test"
  })
  void aHostKeepsTheCharactersThatBrowsersKeep(String host, String ascii) {
    assertThat(Url.of("http://" + host + "/").host()).isEqualTo(ascii);
  }

  @Test
  void aHostWithAJoinerOutOfPlaceIsRefused() {
    assertThatThrownBy(() -> Url.of("http://a\u200db.test/")).hasMessageContaining("is not valid");
  }

  @Test
  void thePartsAreNamed() {
    Url url = Url.of("HTTPS://u:p@B\u00fccher.test:443?a=1+2&a=%26&b;c#f");
    assertThat(List.of(url.origin(), url.authority(), url.target()))
        .containsExactly(
            "https://xn--bcher-kva.test", "xn--bcher-kva.test:443", "/?a=1+2&a=%26&b;c");
    assertThat(url.queryParameters()).isEqualTo(Form.of("a", "1 2", "a", "&", "b;c", ""));
    assertThat(Url.of("http://[::1]:8080").origin()).isEqualTo("http://[::1]:8080");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "http://h:x/",
        "http://h:65536/",
        "http://h:99999999999/",
        "http://a b/",
        "http://a\r\nb/",
        "http://[::1/",
        "http://[::1]x/",
        "http://a\\b/"
      })
  void aMalformedHostOrPortIsRefused(String text) {
    assertThatThrownBy(() -> Url.of(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("is not valid");
  }

  @Test
  void onlyIllegalCharactersAreEscaped() {
    assertThat(Url.of("/a b/%2F/100%/\u00e9;x=1?a[]=b+c|d&e=%20").escaped().text())
        .isEqualTo("/a%20b/%2F/100%25/%C3%A9;x=1?a[]=b+c%7Cd&e=%20");
  }

  @Test
  void anyAddedValueComesBackAsItWas() {
    Random random = new Random(1);
    int[] alphabet = "ab %+&=#?/;2F\u00e9\r\n\ud83d\ude00".codePoints().toArray();
    for (int i = 0; i < 500; i++) {
      String value =
          random
              .ints(6, 0, alphabet.length)
              .mapToObj(at -> Character.toString(alphabet[at]))
              .collect(Collectors.joining());
      Url sent =
          Url.of(
              Url.of("http://h/p?x=1")
                  .withAddedSegment(value)
                  .withAddedQuery(value, value)
                  .escaped()
                  .text());
      assertThat(sent.queryParameters().all(value)).containsExactly(value);
      assertThat(URLDecoder.decode(sent.path().substring(3), UTF_8)).isEqualTo(value);
    }
  }

  /** The cases are those of RFC 3986, section 5.4. */
  @ParameterizedTest
  @CsvSource({
    "g:h,g:h",
    "g,http://a/b/c/g",
    "./g,http://a/b/c/g",
    "g/,http://a/b/c/g/",
    "/g,http://a/g",
    "//g,http://g",
    "?y,http://a/b/c/d;p?y",
    "#s,http://a/b/c/d;p?q#s",
    ";x,http://a/b/c/;x",
    "'',http://a/b/c/d;p?q",
    ".,http://a/b/c/",
    "..,http://a/b/",
    "../..,http://a/",
    "../../../../g,http://a/g",
    "/./g,http://a/g",
    "g.,http://a/b/c/g.",
    "..g,http://a/b/c/..g",
    "./g/.,http://a/b/c/g/",
    "g/../h,http://a/b/c/h",
    "g?y/../x,http://a/b/c/g?y/../x",
    "http:g,http://a/b/c/g"
  })
  void linksResolveAsTheRfcSays(String link, String resolved) {
    assertThat(Url.of("http://a/b/c/d;p?q").resolve(link).text()).isEqualTo(resolved);
  }

  @ParameterizedTest
  @CsvSource({
    "http://me:hunter2@h/a@b,http://me:***@h/a@b",
    "http://hunter2@h,http://***@h",
    "http://hunter2:@h:80/,http://***@h:80/",
    "/cart;v=$1;jsessionid=hunter2/a?b,/cart;v=$1;jsessionid=***/a?b",
    "/?url=http://me:hunter2@h/?api_key=hunter2&a=b,/?url=http://me:***@h/?api_key=***&a=b",
    "/?url=http%3A%2F%2Fh%2F%3Ftoken%3Dhunter2%26a,/?url=http%3A%2F%2Fh%2F%3Ftoken%3D***%26a",
    "/#next=/a?token=hunter2,/#next=/a?token=***",
    "/?to=a@b&next=%2fa%3fb=c+d,/?to=a@b&next=%2fa%3fb=c+d"
  })
  void toStringMasksASecretWhereverItStands(String text, String shown) {
    assertThat(Url.of(text)).hasToString(shown);
  }

  @Test
  void toStringMasksASecretInJsonThatAParameterHolds() {
    assertThat(Url.of("/?filter=%7B%22api_key%22%3A%22hunter2%22%7D&a=%7B%22b%22:1%7D"))
        .hasToString("/?filter=%7B%22api_key%22%3A%22***%22%7D&a=%7B%22b%22:1%7D");
  }

  @Test
  void maskingEndsHoweverDeepUrlsAreNested() {
    assertThat(Url.of("/?a=".repeat(20_000) + "/?token=hunter2").toString()).endsWith("=***");
  }

  @Test
  void aPasswordThatBreaksTheUrlIsNotQuoted() {
    assertThatThrownBy(() -> Url.of("http://me:hunter/2@proxy:3128"))
        .hasMessageContaining("percent-encode")
        .hasMessageNotContaining("hunter")
        .hasNoCause();
  }

  @Test
  void theQueryAndTheFragmentAreReplacedAsGivenOrRemoved() {
    Url url = Url.of("http://a.test/p?x=1#top%20left");
    assertThat(url.fragment()).contains("top%20left");
    assertThat(url.withFragment("b%2Fc")).isEqualTo(Url.of("http://a.test/p?x=1#b%2Fc"));
    assertThat(url.withFragment(null).fragment()).isEmpty();
    assertThat(url.withQuery("y=a%20b")).isEqualTo(Url.of("http://a.test/p?y=a%20b#top%20left"));
    assertThat(url.withQuery(null)).isEqualTo(Url.of("http://a.test/p#top%20left"));
  }

  @Test
  void aNewTargetReplacesEverythingAfterTheAuthority() {
    Url url = Url.of("http://a.test:81/p?x=1#top");
    assertThat(url.withTarget("/q%2Fr?y=?")).isEqualTo(Url.of("http://a.test:81/q%2Fr?y=?"));
    assertThat(url.withTarget("q")).isEqualTo(Url.of("http://a.test:81/q"));
  }

  @Test
  void userInfoIsRemovedAndTheRestKept() {
    assertThat(Url.of("http://ann:pw@[::1]:81/p?x=1#top").withoutUserInfo())
        .isEqualTo(Url.of("http://[::1]:81/p?x=1#top"));
    assertThat(Url.of("/ann@home").withoutUserInfo()).isEqualTo(Url.of("/ann@home"));
  }
}
