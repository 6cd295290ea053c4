package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.failureOf;
import static dev.understudy.client.Outcomes.oneShot;
import static dev.understudy.client.Outcomes.textOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.http.Body;
import dev.understudy.http.Form;
import dev.understudy.http.Response;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.eclipse.jetty.security.authentication.BasicAuthenticator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AuthTest {
  private final List<String> seen = new CopyOnWriteArrayList<>();
  private final Set<String> revoked = ConcurrentHashMap.newKeySet();
  private final AtomicInteger issued = new AtomicInteger();
  private final Client api =
      Client.of(
          request -> {
            String value = request.header("Authorization").orElse("none");
            seen.add(value);
            return completedFuture(
                Response.of(revoked.contains(value) ? 401 : 200, Body.text(value)));
          });

  private CompletableFuture<AccessToken> issue() {
    return completedFuture(AccessToken.of("t" + issued.incrementAndGet(), Duration.ofMinutes(10)));
  }

  @Test
  void jettyAcceptsBasicCredentialsFromTheClientTheCallOrTheUrl() throws Exception {
    BasicAuthenticator basic = new BasicAuthenticator();
    basic.setCharset(UTF_8);
    try (Jetty jetty = Jetty.guarded(basic, Jetty.users("ann", "p@ss:é"));
        Client client = Client.builder().auth(Auth.basic("ann", "wrong")).build()) {
      assertThat(await(client.url(jetty.url()).get()).status()).isEqualTo(401);
      assertThat(await(client.url(jetty.url()).auth(Auth.basic("ann", "p@ss:é")).get()).status())
          .isEqualTo(200);
      Response response =
          await(client.url(jetty.url().replace("//", "//ann:p%40ss:%C3%A9@")).get());
      assertThat(response.status()).isEqualTo(200);
      assertThat(response.url().userInfo()).isEmpty();
    }
  }

  @Test
  void aCallCanGoWithoutTheClientsCredentials() {
    Client client = Client.builder().auth(Auth.bearer("abc")).build(api);
    assertThat(textOf(client.url("/").get())).isEqualTo("Bearer abc");
    assertThat(textOf(client.url("/").auth(Auth.none()).get())).isEqualTo("none");
    Client byHeader = Client.builder().header("Authorization", "Bearer abc").build(api);
    assertThat(textOf(byHeader.url("/").auth(Auth.none()).get())).isEqualTo("none");
  }

  @Test
  void badCredentialsAreRefusedAndNoneAreShown() {
    assertThatThrownBy(() -> Auth.basic("a:b", "c")).hasMessageContaining("colon");
    assertThatThrownBy(() -> Auth.bearer("hush\n"))
        .hasMessageContaining("one line")
        .hasMessageNotContaining("hush");
    assertThat(
            List.of(
                    Auth.bearer("hush"),
                    AccessToken.of("hush"),
                    ClientCredentials.of("http://h", "id", "hush"))
                .toString())
        .doesNotContain("hush");
  }

  @Test
  void aTokenIsKeptUntilShortlyBeforeItsEnd() {
    ManualTime time = new ManualTime();
    Call call = api.url("/").filter(new BearerAuth((request, next) -> issue(), time));
    assertThat(textOf(call.get())).isEqualTo("Bearer t1");
    time.advance(Duration.ofSeconds(569));
    assertThat(textOf(call.get())).isEqualTo("Bearer t1");
    time.advance(Duration.ofSeconds(1));
    assertThat(textOf(call.get())).isEqualTo("Bearer t2");
  }

  @Test
  void callsThatAreRefusedTogetherShareOneRefreshEvenIfOneLeaves() {
    CompletableFuture<AccessToken> second = new CompletableFuture<>();
    Call call =
        api.url("/")
            .auth(
                Auth.bearer(
                    () ->
                        issued.incrementAndGet() == 1
                            ? completedFuture(AccessToken.of("old"))
                            : second));
    await(call.get());
    revoked.add("Bearer old");
    List<CompletableFuture<Response>> calls =
        IntStream.range(0, 10).mapToObj(i -> call.get()).toList();
    calls.get(0).cancel(true);
    second.complete(AccessToken.of("new"));
    assertThat(calls.subList(1, 10))
        .allSatisfy(each -> assertThat(textOf(each)).isEqualTo("Bearer new"));
    assertThat(issued).hasValue(2);
  }

  @Test
  void aNewTokenThatIsRefusedAndAOneShotBodyAreNotTriedAgain() {
    Call call = api.url("/").auth(Auth.bearer(this::issue));
    revoked.add("Bearer t1");
    assertThat(await(call.get()).status()).isEqualTo(401);
    assertThat(await(call.post(oneShot("once"))).status()).isEqualTo(401);
    assertThat(await(call.get()).status()).isEqualTo(200);
    assertThat(seen).containsExactly("Bearer t1", "Bearer t1", "Bearer t2");
  }

  @Test
  void aSourceThatFailsOrHangsIsAskedAgain() {
    ManualTime time = new ManualTime();
    Iterator<CompletableFuture<AccessToken>> answers =
        List.of(
                CompletableFuture.<AccessToken>failedFuture(new IllegalStateException("down")),
                new CompletableFuture<AccessToken>(),
                issue())
            .iterator();
    Call call = api.url("/").filter(new BearerAuth((request, next) -> answers.next(), time));
    assertThat(failureOf(call.get())).hasMessage("down");
    CompletableFuture<Response> stuck = call.get();
    time.advance(Duration.ofSeconds(30));
    assertThat(textOf(call.get())).isEqualTo("Bearer t1");
    stuck.cancel(true);
  }

  @Test
  void oauthGetsOneTokenForManyCalls() throws Exception {
    try (Jetty jetty =
            Jetty.start(
                e -> {
                  if (e.path().equals("/token")) {
                    seen.add(e.header("Authorization") + " " + e.body());
                    e.send(
                        "{\"access_token\":\"t"
                            + issued.incrementAndGet()
                            + "\",\"token_type\":\"bearer\",\"expires_in\":\"3600\"}");
                  } else {
                    e.send(e.header("Authorization"));
                  }
                });
        Client client = Client.builder().baseUrl(jetty.url()).build()) {
      ClientCredentials credentials =
          ClientCredentials.of(jetty.url() + "/token", "my:id", "a+b")
              .withScopes("read")
              .withParameter("audience", "x")
              .withScopes("write");
      Call call = client.url("/").auth(Auth.oauth2(credentials));
      assertThat(IntStream.range(0, 10).mapToObj(i -> call.get()).toList())
          .allSatisfy(each -> assertThat(textOf(each)).isEqualTo("Bearer t1"));
      assertThat(textOf(client.url("/").auth(Auth.oauth2(credentials.withSecretInBody())).get()))
          .isEqualTo("Bearer t2");
      String fields =
          Form.of("grant_type", "client_credentials", "audience", "x", "scope", "read write")
              .encode();
      assertThat(seen)
          .containsExactly(
              "Basic "
                  + Base64.getEncoder().encodeToString("my%3Aid:a%2Bb".getBytes(UTF_8))
                  + " "
                  + fields,
              "null " + fields + "&client_id=my%3Aid&client_secret=a%2Bb");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "401|{\"error\":\"invalid_client\",\"error_description\":\"who?\"}|answered 401: invalid_client: who?",
        "502|<html>|answered 502",
        "200|access_token=hush|gave no access_token",
        "200|{\"access_token\":\"hush\",\"token_type\":\"mac\"}|not Bearer"
      })
  void aTokenEndpointsRefusalIsExplained(int status, String body, String message) {
    Client client = Client.of(request -> completedFuture(Response.of(status, Body.text(body))));
    assertThat(
            failureOf(
                client
                    .url("/")
                    .auth(Auth.oauth2(ClientCredentials.of("http://localhost/token", "id", "hush")))
                    .get()))
        .isInstanceOf(AuthenticationException.class)
        .hasMessageContaining(message)
        .hasMessageNotContaining("hush");
  }

  @Test
  void aTokenRequestStopsWhenNoCallWaitsForIt() throws Exception {
    try (RawOrigin origin = new RawOrigin();
        Client client = Client.create()) {
      CompletableFuture<Response> call =
          client
              .url(origin.url())
              .auth(Auth.oauth2(ClientCredentials.of(origin.url(), "id", "secret")))
              .get();
      RawSocket socket = origin.accept();
      socket.readMessage();
      call.cancel(true);
      assertThat(socket.readToEnd()).isEmpty();
    }
  }

  @Test
  void aSignerSeesEachRequestInItsOriginAndMayBlock(@TempDir Path folder) throws Exception {
    Auth signing =
        Auth.signing(
            request ->
                request.withHeader("X-Mark", request.url().path() + " " + request.body().text()));
    try (Jetty jetty =
            Jetty.start(
                e -> {
                  e.body();
                  seen.add("" + e.header("X-Mark"));
                  e.status(e.path().equals("/c") ? 200 : 307)
                      .add(
                          "Location",
                          e.path().equals("/a")
                              ? "/b"
                              : "http://other.test:" + e.request().getHttpURI().getPort() + "/c")
                      .send("");
                });
        Client client =
            Client.builder().resolver(host -> List.of(InetAddress.getLoopbackAddress())).build()) {
      await(
          client
              .url(jetty.url() + "/a")
              .auth(signing)
              .post(Body.file(Files.writeString(folder.resolve("f"), "file"))));
      assertThat(seen).containsExactly("/a file", "/b file", "null");
    }
  }

  @Test
  void aMalformedNtlmChallengeIsExplained() {
    Client client =
        Client.of(
            request ->
                completedFuture(Response.of(401).withHeader("WWW-Authenticate", "NTLM AAAA")));
    assertThat(failureOf(client.url("/").auth(Auth.ntlm("a", "b")).get()))
        .isInstanceOf(AuthenticationException.class)
        .hasMessageContaining("malformed");
  }

  @Test
  void aCallsOwnHeaderOverrulesTheClientsCredentialsAndItsOwnAuthTheClientsHeader() {
    assertThat(
            textOf(
                Client.builder()
                    .auth(Auth.bearer("service"))
                    .build(api)
                    .url("/")
                    .header("Authorization", "Bearer user")
                    .get()))
        .isEqualTo("Bearer user");
    assertThat(
            textOf(
                Client.builder()
                    .header("Authorization", "Bearer service")
                    .build(api)
                    .url("/")
                    .auth(Auth.bearer("user"))
                    .get()))
        .isEqualTo("Bearer user");
  }
}
