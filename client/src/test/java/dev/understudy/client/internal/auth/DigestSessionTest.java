package dev.understudy.client.internal.auth;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DigestSessionTest {
  private static String answer(String challenge, String user, String password, String clientNonce) {
    return new DigestSession(AuthChallenge.parse(challenge).get(0), user, password, clientNonce)
        .authorization("GET", "/dir/index.html", new byte[0]);
  }

  @ParameterizedTest
  @CsvSource({
    "MD5, 8ca523f5e9506fed4657c9700eebdbec",
    "SHA-256, 753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"
  })
  void theExampleOfRfc7616ComesOut(String algorithm, String response) {
    assertThat(
            answer(
                "Digest realm=\"http-auth@example.org\", qop=\"auth, auth-int\", algorithm="
                    + algorithm
                    + ", nonce=\"7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v\", opaque=\"o\"",
                "Mufasa",
                "Circle of Life",
                "f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ"))
        .contains("response=\"" + response + "\"", "opaque=\"o\"", "qop=auth,", "nc=00000001");
  }

  @Test
  void theExamplesOfTheOlderFormsComeOut() {
    String challenge =
        "Digest realm=\"testrealm@host.com\", nonce=\"dcd98b7102dd2f0e8b11d0f600bfb0c093\"";
    assertThat(
            answer(challenge + ", qop=\"auth,auth-int\"", "Mufasa", "Circle Of Life", "0a4f113b"))
        .contains("6629fae49393a05397450978507c4ef1");
    // RFC 2069, as its erratum corrects it.
    assertThat(answer(challenge, "Mufasa", "CircleOfLife", "unused"))
        .contains("1949323746fe6a43ef61f9606e7febea")
        .doesNotContain("qop", "cnonce");
  }

  @Test
  void aNameStaysText() {
    assertThat(answer("Digest nonce=n, charset=UTF-8", "Ja\u0308son Doe", "p", "c"))
        .startsWith("Digest username*=UTF-8''J%C3%A4son%20Doe,");
    assertThat(answer("Digest nonce=n", "a\", b=\"c", "p", "c"))
        .startsWith("Digest username=\"a\\\", b=\\\"c\",");
  }
}
