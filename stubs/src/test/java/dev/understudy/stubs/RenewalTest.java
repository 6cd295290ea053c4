package dev.understudy.stubs;

import static dev.understudy.stubs.RecordingStudio.call;
import static dev.understudy.stubs.RecordingStudio.everything;
import static dev.understudy.stubs.RecordingStudio.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.MACVerifier;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.OctetSequenceKey;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.jose.jwk.gen.OctetSequenceKeyGenerator;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jose.jwk.source.ImmutableJWKSet;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jose.util.Base64URL;
import com.nimbusds.jose.util.JSONObjectUtils;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import dev.understudy.http.Body;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.http.Url;
import dev.understudy.http.internal.protocol.HttpDates;
import dev.understudy.stubs.internal.record.RecordingSession;
import java.nio.file.Path;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The service's answers are a year old, and a caller checks them as it would the service's. */
class RenewalTest {
  private static final String SIGNATURE = "c2lnbmVkIGJ5IHRoZSByZWFsIHNlcnZpY2U0Mg";
  private static final String KEYS =
      "{\"keys\":[{\"kty\":\"RSA\",\"kid\":\"real\",\"n\":\"AQAB\",\"e\":\"AQAB\"}]}";

  private final Instant then =
      Instant.now().minus(Duration.ofDays(365)).truncatedTo(ChronoUnit.SECONDS);

  @TempDir Path folder;

  private String token(String algorithm, String claims) {
    long issued = then.getEpochSecond();
    return Base64URL.encode("{\"alg\":\"" + algorithm + "\",\"kid\":\"real\",\"x5t\":\"AQAB\"}")
        + "."
        + Base64URL.encode("{\"iat\":" + issued + ",\"exp\":" + (issued + 600) + claims + "}")
        + "."
        + SIGNATURE;
  }

  private void record(Request request, Response answer) {
    try (RecordingStudio studio = new RecordingStudio(folder)) {
      studio.record(request, answer.withHeader("Date", HttpDates.format(then)));
    }
  }

  private Response replay(Request request) {
    try (Stubs stubs = Stubs.builder().root(folder).build()) {
      return call(stubs, request);
    }
  }

  private Map<String, Object> replayJson(String path) throws Exception {
    return JSONObjectUtils.parse(replay(Request.get(path)).body().text());
  }

  /** Checks the signature against the replayed key set, and the times against the clock. */
  private JWTClaimsSet verified(Object token) throws Exception {
    SignedJWT jwt = SignedJWT.parse(token.toString());
    DefaultJWTProcessor<SecurityContext> processor = new DefaultJWTProcessor<>();
    processor.setJWSKeySelector(
        new JWSVerificationKeySelector<>(
            jwt.getHeader().getAlgorithm(),
            new ImmutableJWKSet<>(JWKSet.parse(replayJson("/keys")))));
    return processor.process(jwt, null);
  }

  @ParameterizedTest
  @CsvSource({"RS256,", "PS384,", "ES256,P-256", "ES512,P-521"})
  void aTokenReplaysWithItsClaimsFreshTimesAndAKeyThatTheKeySetLists(String algorithm, String curve)
      throws Exception {
    JWK real =
        curve == null
            ? JWKSet.parse(KEYS).getKeys().get(0)
            : new ECKeyGenerator(Curve.parse(curve)).keyID("real").generate();
    record(Request.get("/keys"), json(new JWKSet(real).toString()));
    String access = token(algorithm, ",\"sub\":\"Zoë\",\"password\":\"hunter2\"");
    String id = token(algorithm, ",\"at_hash\":\"old\"");
    record(
        Request.get("/token"),
        json(
            "{\"id_token\":\"%s\",\"access_token\":\"%s\",\"expires_at\":%d}"
                .formatted(id, access, then.getEpochSecond() + 600)));
    assertThat(everything(folder)).doesNotContain(SIGNATURE, access.split("\\.", -1)[1]);

    Map<String, Object> answer = replayJson("/token");
    JWTClaimsSet claims = verified(answer.get("access_token"));
    assertThat(claims.getSubject()).isEqualTo("Zoë");
    assertThat(claims.getClaim("password")).isEqualTo("REDACTED");
    assertThat(claims.getExpirationTime().toInstant())
        .isEqualTo(claims.getIssueTime().toInstant().plusSeconds(600))
        .isEqualTo(Instant.ofEpochSecond((Long) answer.get("expires_at")));
    byte[] hash =
        MessageDigest.getInstance("SHA-" + algorithm.substring(2))
            .digest(answer.get("access_token").toString().getBytes(UTF_8));
    assertThat(verified(answer.get("id_token")).getClaim("at_hash"))
        .isEqualTo(Base64URL.encode(Arrays.copyOf(hash, hash.length / 2)).toString());
    JWSHeader header = SignedJWT.parse(answer.get("id_token").toString()).getHeader();
    assertThat(header.getAlgorithm()).isEqualTo(JWSAlgorithm.parse(algorithm));
    assertThat(header.getIncludedParams()).doesNotContain("x5t");
    assertThat(JWKSet.parse(replayJson("/keys")).getKeyByKeyId("real")).isNotNull();
  }

  @ParameterizedTest
  @ValueSource(strings = {"{ ", "{\n  ", "{\r\n", "{\t"})
  void aTokenWhoseHeaderStartsWithWhiteSpaceIsOneToo(String start) throws Exception {
    String token =
        token("RS256", ",\"sub\":\"ann\"")
            .replaceFirst("[^.]+", Base64URL.encode(start + "\"alg\":\"RS256\"}").toString());
    record(Request.get("/keys"), json(KEYS));
    record(Request.get("/token"), json("{\"framework\":\"" + token + "\"}"));

    assertThat(everything(folder)).doesNotContain(SIGNATURE);
    assertThat(verified(replayJson("/token").get("framework")).getSubject()).isEqualTo("ann");
  }

  @Test
  void aTokenInAScriptIsRenewed() throws Exception {
    record(Request.get("/keys"), json(KEYS));
    String script = "login('" + token("RS256", ",\"sub\":\"ann\"") + "')";
    record(Request.get("/session.js"), Response.ok(Body.text(script, "text/javascript")));

    assertThat(everything(folder)).doesNotContain(SIGNATURE);
    String renewed = replay(Request.get("/session.js")).body().text().split("'", -1)[1];
    assertThat(verified(renewed).getSubject()).isEqualTo("ann");
  }

  @Test
  void aUrlShowsNoTokensSignature() {
    String token = token("RS256", "");

    assertThat(Url.of("http://localhost/verify/" + token + "?t=" + token).toString())
        .doesNotContain(SIGNATURE)
        .contains(token.replace(SIGNATURE, "***"));
  }

  @Test
  void thePrivateMembersOfAWebKeyAreNotSaved() throws Exception {
    RSAKey rsa = new RSAKeyGenerator(1024, true).generate();
    OctetSequenceKey shared = new OctetSequenceKeyGenerator(256).generate();
    record(
        RecordingStudio.post("/import", "application/json", shared.toJSONString()),
        json(rsa.toJSONString()));

    assertThat(everything(folder))
        .contains(rsa.getModulus().toString())
        .doesNotContain(
            shared.getKeyValue().toString(),
            rsa.getPrivateExponent().toString(),
            rsa.getFirstPrimeFactor().toString(),
            rsa.getSecondPrimeFactor().toString(),
            rsa.getFirstFactorCRTExponent().toString(),
            rsa.getSecondFactorCRTExponent().toString(),
            rsa.getFirstCRTCoefficient().toString());
  }

  @ParameterizedTest
  @ValueSource(strings = {"Key-Pair-Id", "AWSAccessKeyId", "GoogleAccessId"})
  void aPresignedLinkLosesItsSignatureAndStillLeadsToItsFile(String key) throws Exception {
    String link = "/report?" + key + "=K2JC&Expires=2000000000&Signature=" + SIGNATURE;
    record(Request.get("/link"), json("{\"url\":\"" + link + "\"}"));
    record(Request.get(link), json("{\"pages\":3}"));

    assertThat(everything(folder)).doesNotContain(SIGNATURE);
    assertThat(replayJson(replayJson("/link").get("url").toString())).containsEntry("pages", 3L);
  }

  @Test
  void anEdwardsCurveTokenStaysOne() throws Exception {
    record(
        Request.get("/keys"),
        json("{\"keys\":[{\"kty\":\"OKP\",\"crv\":\"Ed25519\",\"x\":\"AQAB\"}]}"));
    record(Request.get("/token"), Response.ok(Body.text(token("EdDSA", ""), "application/jwt")));
    SignedJWT jwt = SignedJWT.parse(replay(Request.get("/token")).body().text());
    JWK key = JWKSet.parse(replayJson("/keys")).getKeyByKeyId(jwt.getHeader().getKeyID());
    String encoded =
        "302a300506032b6570032100" + HexFormat.of().formatHex(key.toOctetKeyPair().getDecodedX());
    Signature check = Signature.getInstance("Ed25519");
    check.initVerify(
        KeyFactory.getInstance("Ed25519")
            .generatePublic(new X509EncodedKeySpec(HexFormat.of().parseHex(encoded))));
    check.update(jwt.getSigningInput());
    assertThat(check.verify(jwt.getSignature().decode())).isTrue();
  }

  @Test
  void anHmacTokenIsSignedWithTheSecretThatTheClientSends() throws Exception {
    String form = "application/x-www-form-urlencoded";
    record(
        RecordingStudio.post("/token", form, "client_secret=the-real-secret-1"),
        json("{\"id_token\":\"" + token("HS256", "") + "\"}"));
    String secret = "a-secret-for-tests-that-is-32-bytes-long";
    String answer =
        replay(RecordingStudio.post("/token", form, "client_secret=" + secret)).body().text();
    SignedJWT jwt = SignedJWT.parse((String) JSONObjectUtils.parse(answer).get("id_token"));
    assertThat(jwt.verify(new MACVerifier(secret))).isTrue();
  }

  @Test
  void tokensAreRenewedInHeadersAndUnderAnyNameAndAreAcceptedBack() throws Exception {
    String token = token("RS256", ",\"sub\":\"ann\"");
    record(Request.get("/keys"), json(KEYS));
    record(
        Request.get("/login"),
        json("{\"ticket\":\"" + token + "\"}")
            .withHeader("Location", "/done#id_token=" + token)
            .withHeader("Set-Cookie", "who=" + token));
    record(Request.get("/logout?hint=" + token), json("{}"));
    assertThat(everything(folder)).doesNotContain(SIGNATURE);

    Response answer = replay(Request.get("/login"));
    Object renewed = JSONObjectUtils.parse(answer.body().text()).get("ticket");
    assertThat(verified(renewed).getSubject()).isEqualTo("ann");
    assertThat(answer.header("Location")).contains("/done#id_token=" + renewed);
    assertThat(answer.header("Set-Cookie")).contains("who=" + renewed);
    assertThat(replay(Request.get("/logout?hint=" + renewed)).status()).isEqualTo(200);
  }

  @Test
  void aTokenKeepsTheWordBeforeItAndItsHoldersAuthorities() throws Exception {
    String token = token("RS256", ",\"auth\":\"ROLE_USER\"");
    record(Request.get("/keys"), json(KEYS));
    record(
        Request.get("/login"),
        json("{\"token\":\"Bearer " + token + "\",\"api_key\":\"Bearer " + SIGNATURE + "\"}")
            .withHeader("X-Auth-Token", "JWT " + token)
            .withAddedHeader("Set-Cookie", "a=Bearer%20" + token)
            .withAddedHeader("Set-Cookie", "b=\"Bearer " + token + "\""));
    assertThat(everything(folder)).doesNotContain(SIGNATURE);

    Response answer = replay(Request.get("/login"));
    Map<String, Object> fields = JSONObjectUtils.parse(answer.body().text());
    String renewed = fields.get("token").toString().substring("Bearer ".length());
    assertThat(verified(renewed).getClaim("auth")).isEqualTo("ROLE_USER");
    assertThat(fields).containsEntry("api_key", "Bearer REDACTED");
    assertThat(answer.header("X-Auth-Token")).contains("JWT " + renewed);
    assertThat(answer.headers().all("Set-Cookie"))
        .containsExactly("a=Bearer%20" + renewed, "b=\"Bearer " + renewed + "\"");
  }

  @Test
  void anAnswerWithoutADateIsAsOldAsItsRequest() throws Exception {
    record(Request.get("/keys"), json(KEYS));
    Response login = json("{\"token\":\"" + token("RS256", ",\"sub\":\"ann\"") + "\"}");
    try (Recorder recorder = Recorder.into(folder)) {
      call(
          sent -> recorder.apply(sent, next -> completedFuture(login)),
          Request.get("/login").withAttribute(RecordingSession.SENT_AT, then));
    }

    assertThat(verified(replayJson("/login").get("token")).getSubject()).isEqualTo("ann");
  }

  @Test
  void twoTokensForTheSameGrantAreOneAnswerAndAKeptOneStays() throws Exception {
    try (RecordingStudio studio =
        new RecordingStudio(
            Recorder.builder(folder).redaction(Redaction.defaults().except("id_token")))) {
      for (String id : List.of("1", "2")) {
        studio.record(
            Request.get("/a"),
            json("{\"access_token\":\"" + token("RS256", ",\"jti\":" + id) + "\"}"));
      }
      assertThat(studio.last().isRepeat()).isTrue();
      assertThat(everything(folder)).doesNotContain(SIGNATURE);
      studio.record(Request.get("/b"), json("{\"id_token\": \"" + token("RS256", "") + "\"}"));
    }
    assertThat(replayJson("/b")).containsEntry("id_token", token("RS256", ""));
  }

  @Test
  void aCookieIsLiveOnReplayIfItWasWhenRecorded() {
    String gone = "gone=; Expires=" + HttpDates.format(then.minusSeconds(1));
    String lasting = "lasting=; expires=" + HttpDates.format(then.plus(Duration.ofDays(3650)));
    record(
        Request.get("/login"),
        Response.of(204)
            .withAddedHeader(
                "Set-Cookie",
                "sid=k3j4; Expires=" + HttpDates.format(then.plusSeconds(3600)) + "; Path=/")
            .withAddedHeader("Set-Cookie", gone)
            .withAddedHeader("Set-Cookie", lasting));
    Instant before = Instant.now().truncatedTo(ChronoUnit.SECONDS);
    Response answer = replay(Request.get("/login"));
    assertThat(answer.cookies().get(0).expires().orElseThrow())
        .isBetween(before.plusSeconds(3600), Instant.now().plusSeconds(3600));
    assertThat(answer.headers().all("Set-Cookie")).endsWith(gone, lasting);
  }

  @ParameterizedTest
  @CsvSource({
    "x-amz-crc32",
    "x-amz-checksum-crc64nvme",
    "X-Checksum-Sha1",
    "x-goog-hash",
    "Digest",
    "Docker-Content-Digest",
    "x-ms-blob-content-md5"
  })
  void aChecksumStaysOnlyWithTheBytesThatItIsOf(String name) throws Exception {
    record(Request.get("/changed"), json("{\"password\":\"hunter2\"}").withHeader(name, "1"));
    Request zipped = Request.get("/same").withHeader("Accept-Encoding", "gzip");
    record(
        zipped,
        RecordingStudio.answer("text/plain", RecordingStudio.gzip(new byte[] {'a'}))
            .withHeader("Content-Encoding", "gzip")
            .withHeader(name, "1"));
    assertThat(replay(Request.get("/changed")).header(name)).isEmpty();
    assertThat(replay(zipped).header(name)).contains("1");
    assertThat(replay(Request.get("/same")).header(name)).isEmpty();
  }

  @Test
  void anEtagThatIsTheBodysMd5StaysSo() throws Exception {
    List<String> values = List.of("sk_live_" + SIGNATURE, token("RS256", ""), ValueRig.A);
    for (int i = 0; i < values.size(); i++) {
      String body = "[\"" + values.get(i) + "\"]";
      record(
          Request.of("PUT", "/" + i + "/" + ValueRig.A),
          json(body).withHeader("ETag", md5Tag(body)));
      Response answer = replay(Request.of("PUT", "/" + i + "/" + ValueRig.X));
      assertThat(answer.status()).isEqualTo(200);
      assertThat(answer.body().text()).isNotEqualTo(body);
      assertThat(answer.header("ETag")).contains(md5Tag(answer.body().text()));
    }
  }

  private static String md5Tag(String body) throws Exception {
    return '"'
        + HexFormat.of().formatHex(MessageDigest.getInstance("MD5").digest(body.getBytes(UTF_8)))
        + '"';
  }
}
