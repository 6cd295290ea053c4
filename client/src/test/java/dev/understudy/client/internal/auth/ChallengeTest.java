package dev.understudy.client.internal.auth;

import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.internal.protocol.HttpSyntax;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ChallengeTest {
  @Test
  void oneHeaderHoldsSeveralChallenges() {
    assertThat(
            AuthChallenge.parse(
                "Negotiate, NTLM TlRM+/8==, Basic realm=\"a, b\" , Custom REALM = \"x\",, type=1, title=\"say \\\"hi\\\"\", type=2"))
        .containsExactly(
            new AuthChallenge("negotiate", "", Map.of()),
            new AuthChallenge("ntlm", "TlRM+/8==", Map.of()),
            new AuthChallenge("basic", "", Map.of("realm", "a, b")),
            new AuthChallenge(
                "custom", "", Map.of("realm", "x", "type", "1", "title", "say \"hi\"")));
  }

  @Test
  void whatIsMalformedIsSkipped() {
    assertThat(
            AuthChallenge.parse("a=b, \"x, y\" z, Digest nonce=ab/c== realm=r, cut=\"never ends"))
        .containsExactly(new AuthChallenge("digest", "", Map.of("nonce", "ab/c==", "realm", "r")));
  }

  @Test
  void anyTextGivesABoundedResult() {
    assertThat(AuthChallenge.parse("a,".repeat(50_000))).hasSize(32);
    assertThat(
            AuthChallenge.parse(
                    "a "
                        + IntStream.range(0, 10_000)
                            .mapToObj(i -> "p" + i + "=1")
                            .collect(Collectors.joining(",")))
                .get(0)
                .parameters())
        .hasSize(64);
    Random random = new Random(1);
    String alphabet = "ab=,\" \t\\/é";
    for (int i = 0; i < 5000; i++) {
      String text =
          random
              .ints(random.nextInt(30), 0, alphabet.length())
              .mapToObj(at -> alphabet.substring(at, at + 1))
              .collect(Collectors.joining());
      assertThat(AuthChallenge.parse(text))
          .allMatch(challenge -> HttpSyntax.isToken(challenge.scheme()));
    }
  }
}
