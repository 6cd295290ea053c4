package dev.understudy.stubs;

import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.crypto.MACVerifier;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.understudy.stubs.internal.json.Json;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class JwtHelpersTest {
  @AutoClose private final Served served = new Served();

  private String render(String template) {
    Map<String, Object> response =
        Map.of("body", template, "transformers", List.of("response-template"));
    served.post(
        "/__admin/mappings",
        Json.write(Map.of("request", Map.of("urlPath", "/"), "response", response)));
    return served.text("/?user=ann");
  }

  private void useKeys(Map<String, String> keys) {
    served.call("PUT", "/__admin/settings", Json.write(Map.of("extended", Map.of("jwt", keys))));
  }

  @Test
  void aTokenHasTheGivenClaimsAndTheKeySetVerifiesIt() throws Exception {
    SignedJWT token =
        SignedJWT.parse(
            render(
                "{{jwt alg='RS256' maxAge='12 days' sub=request.query.user quota=23 admin=true"
                    + " nbf=(parseDate '2018-02-23T21:22:23Z') access=(claimsObject roles=(claims 'a' 'b'))}}"));
    JWK key = JWKSet.parse(render("{{jwks}}")).getKeyByKeyId(token.getHeader().getKeyID());
    assertThat(key.isPrivate()).isFalse();
    assertThat(token.verify(new RSASSAVerifier(key.toRSAKey()))).isTrue();
    JWTClaimsSet claims = token.getJWTClaimsSet();
    assertThat(claims.getClaims())
        .containsEntry("sub", "ann")
        .containsEntry("iss", "wiremock")
        .containsEntry("aud", List.of("wiremock.io"))
        .containsEntry("quota", 23L)
        .containsEntry("admin", true)
        .containsEntry("access", Map.of("roles", List.of("a", "b")));
    assertThat(claims.getNotBeforeTime().toInstant())
        .isEqualTo(Instant.parse("2018-02-23T21:22:23Z"));
    assertThat(claims.getExpirationTime().toInstant())
        .isEqualTo(claims.getIssueTime().toInstant().plus(Duration.ofDays(12)));
  }

  @Test
  void theSettingsChooseTheKeys() throws Exception {
    RSAKey own = new RSAKeyGenerator(2048).generate();
    String pem =
        "-----BEGIN RSA PRIVATE KEY-----\n"
            + Base64.getEncoder().encodeToString(own.toPrivateKey().getEncoded())
            + "\n-----END RSA PRIVATE KEY-----\n";
    String secret = "s".repeat(36);
    useKeys(Map.of("hs256Secret", secret, "rs256PrivateKey", pem, "rs256PublicKeyId", "mine"));
    assertThat(SignedJWT.parse(render("{{jwt}}")).verify(new MACVerifier(secret))).isTrue();
    SignedJWT token = SignedJWT.parse(render("{{jwt alg='RS256'}}"));
    assertThat(token.getHeader().getKeyID()).isEqualTo("mine");
    assertThat(token.verify(new RSASSAVerifier(own.toRSAPublicKey()))).isTrue();
  }

  @Test
  void mistakesAreNamed() {
    assertThat(render("{{jwt maxAge='soon'}}")).startsWith("[ERROR: maxAge must be");
    assertThat(render("{{jwt alg='none'}}")).isEqualTo("[ERROR: jwt cannot sign with none]");
    useKeys(Map.of("rs256PrivateKey", "AQAB"));
    assertThat(render("{{jwks}}")).contains("rs256PrivateKey must be an RSA key in PKCS #8");
  }
}
