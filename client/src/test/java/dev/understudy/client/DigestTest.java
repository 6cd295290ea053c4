package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.oneShot;
import static dev.understudy.client.Outcomes.textOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.internal.auth.AuthChallenge;
import dev.understudy.client.internal.auth.DigestAuth;
import dev.understudy.http.Body;
import dev.understudy.http.Filter;
import dev.understudy.http.Response;
import dev.understudy.testing.Tools;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.Provider;
import java.security.Security;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import org.eclipse.jetty.security.authentication.DigestAuthenticator;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DigestTest {
  private final List<String> sent = new CopyOnWriteArrayList<>();
  private final Client client =
      Client.builder()
          .auth(Auth.digest("ann", "secret"))
          .networkFilter(
              (request, next) ->
                  next.handle(request)
                      .thenApply(
                          response -> {
                            sent.add(request.method() + " " + response.status());
                            return response;
                          }))
          .build();

  /**
   * Jetty asks the JDK for a hash by its name in HTTP, and the JDK spells this one with a slash.
   */
  private static final class HttpSpelling extends Provider {
    private static final long serialVersionUID = 1;

    HttpSpelling() {
      super("HttpSpelling", "1", "");
      putService(
          new Service(this, "MessageDigest", "SHA-512-256", "", null, null) {
            @Override
            public Object newInstance(Object parameter) throws NoSuchAlgorithmException {
              return MessageDigest.getInstance("SHA-512/256");
            }
          });
    }
  }

  @BeforeAll
  static void addSpelling() {
    Security.addProvider(new HttpSpelling());
  }

  @AfterAll
  static void removeSpelling() {
    Security.removeProvider("HttpSpelling");
  }

  @AfterEach
  void close() {
    client.close();
  }

  private static Jetty guarded(String algorithm, Consumer<DigestAuthenticator> setUp)
      throws Exception {
    String hashed =
        HexFormat.of()
            .formatHex(MessageDigest.getInstance(algorithm).digest("ann:shop".getBytes(UTF_8)));
    DigestAuthenticator digest =
        new DigestAuthenticator() {
          @Override
          protected String resolveHashedUserName(String name) {
            return name.equals(hashed) ? "ann" : name;
          }
        };
    digest.setAlgorithm(algorithm);
    setUp.accept(digest);
    return Jetty.guarded(digest, Jetty.users("ann", "secret"));
  }

  @ParameterizedTest
  @CsvSource({"MD5, false", "SHA-256, false", "SHA-512-256, false", "SHA-256, true"})
  void jettyAcceptsTheAnswerAndLaterOnesUnasked(String algorithm, boolean hashUser)
      throws Exception {
    try (Jetty jetty = guarded(algorithm, digest -> digest.setUserHashing(hashUser))) {
      assertThat(textOf(client.url(jetty.url() + "/a b").query("q", "1,2").post(Body.text("body"))))
          .contains("algorithm=" + algorithm)
          .endsWith("body");
      assertThat(textOf(client.url(jetty.url()).get())).contains("nc=00000002");
      assertThat(sent).containsExactly("POST 401", "POST 200", "GET 200");
    }
  }

  @Test
  void aWrongPasswordIsTriedOnce() throws Exception {
    try (Jetty jetty = guarded("MD5", digest -> {})) {
      assertThat(await(client.url(jetty.url()).auth(Auth.digest("ann", "wrong")).get()).status())
          .isEqualTo(401);
      assertThat(sent).hasSize(2);
    }
  }

  @Test
  void aNonceThatWearsOutIsReplaced() throws Exception {
    try (Jetty jetty = guarded("MD5", digest -> digest.setMaxNonceCount(4))) {
      for (int i = 0; i < 80; i++) {
        assertThat(await(client.url(jetty.url()).get()).status()).isEqualTo(200);
      }
      assertThat(sent).filteredOn("GET 401"::equals).hasSizeGreaterThan(1);
    }
  }

  @Test
  void aOneShotBodyWaitsForTheChallenge() throws Exception {
    try (Jetty jetty = guarded("SHA-256", digest -> {})) {
      assertThat(textOf(client.url(jetty.url()).post(oneShot("once")))).endsWith("once");
      assertThat(sent).containsExactly("HEAD 401", "POST 200");
    }
  }

  private static Map<String, String> parametersOf(String authorization) {
    return AuthChallenge.parse(authorization).get(0).parameters();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "algorithm=MD5-sess, qop=\"auth\"",
        "algorithm=SHA-256-sess, qop=\"auth\"",
        "qop=\"auth-int\"",
        "opaque=\"x\""
      })
  void theFormsThatJettyLacksAgreeWithCurl(String form) throws Exception {
    String curl = Tools.require("curl").toString();
    String challenge = "Digest realm=\"r\", nonce=\"n\", " + form;
    try (Jetty jetty =
        Jetty.start(
            e ->
                e.status(e.header("Authorization") == null ? 401 : 200)
                    .add("WWW-Authenticate", challenge)
                    .send("" + e.header("Authorization")))) {
      Map<String, String> curls =
          parametersOf(
              Tools.run(
                  curl,
                  "-q",
                  "-s",
                  "--noproxy",
                  "*",
                  "--digest",
                  "-u",
                  "ann:secret",
                  jetty.url() + "/x?y"));
      Filter ours = new DigestAuth("ann", "secret", () -> curls.getOrDefault("cnonce", ""));
      assertThat(
              parametersOf(
                  textOf(client.url(jetty.url() + "/x?y").auth(Auth.none()).filter(ours).get())))
          .isEqualTo(curls);
    }
  }

  @Test
  void integrityProtectionCoversTheBody() {
    Client local =
        Client.of(
            request ->
                completedFuture(
                    request
                        .header("Authorization")
                        .map(value -> Response.ok(Body.text(value)))
                        .orElse(
                            Response.of(401)
                                .withHeader(
                                    "WWW-Authenticate", "Digest realm=r, nonce=n, qop=auth-int"))));
    Function<String, String> responseFor =
        body ->
            parametersOf(
                    textOf(
                        local
                            .url("/")
                            .filter(new DigestAuth("ann", "secret", () -> "c"))
                            .post(Body.text(body))))
                .get("response");
    assertThat(responseFor.apply("a"))
        .isEqualTo(responseFor.apply("a"))
        .isNotEqualTo(responseFor.apply("b"));
  }

  @Test
  void theStrongestChallengeIsChosenAndTheNextNonceUsed() {
    Client local =
        Client.builder()
            .auth(Auth.digest("ann", "secret"))
            .build(
                request ->
                    completedFuture(
                        request
                            .header("Authorization")
                            .map(
                                value ->
                                    Response.ok(Body.text(value))
                                        .withHeader(
                                            "Authentication-Info", "nextnonce=\"next\", qop=auth"))
                            .orElse(
                                Response.of(401)
                                    .withHeader(
                                        "WWW-Authenticate",
                                        "Basic realm=r, Digest nonce=weak, qop=auth")
                                    .withAddedHeader(
                                        "WWW-Authenticate",
                                        "Digest nonce=strong, qop=auth, algorithm=SHA-256, Digest nonce=odd, algorithm=NEW"))));
    assertThat(textOf(local.url("/").get())).contains("nonce=\"strong\"");
    assertThat(textOf(local.url("/").get())).contains("nonce=\"next\"", "nc=00000001");
  }

  @Test
  void aServerThatIsAlwaysStaleIsGivenUpOn() {
    AtomicInteger nonce = new AtomicInteger();
    Client local =
        Client.of(
            request ->
                completedFuture(
                    Response.of(401)
                        .withHeader(
                            "WWW-Authenticate",
                            "Digest stale=true, nonce=" + nonce.incrementAndGet())));
    assertThat(await(local.url("/").auth(Auth.digest("ann", "secret")).get()).status())
        .isEqualTo(401);
    assertThat(nonce).hasValue(4);
  }
}
