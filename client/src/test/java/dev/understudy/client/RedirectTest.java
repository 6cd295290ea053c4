package dev.understudy.client;

import static dev.understudy.client.Outcomes.await;
import static dev.understudy.client.Outcomes.failureOf;
import static dev.understudy.client.Outcomes.oneShot;
import static dev.understudy.client.Outcomes.textOf;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Cookie;
import dev.understudy.http.Response;
import dev.understudy.http.internal.text.PercentEncoding;
import dev.understudy.testing.RawOrigin;
import dev.understudy.testing.RawSocket;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RedirectTest {
  private static Jetty home;
  private static Jetty abroad;
  private final Client client = Client.builder().baseUrl(home.url()).maxRedirects(3).build();

  @BeforeAll
  static void start() throws Exception {
    home = Jetty.start(RedirectTest::serve);
    abroad = Jetty.start(RedirectTest::serve);
  }

  @AfterAll
  static void stop() throws Exception {
    home.close();
    abroad.close();
  }

  @AfterEach
  void close() {
    client.close();
  }

  private static void serve(Jetty.Exchange exchange) throws IOException {
    if (exchange.query("set") != null) {
      exchange.add("Set-Cookie", exchange.query("set"));
    }
    if (exchange.query("to") == null) {
      Jetty.echo(exchange.add("X-Method", exchange.request().getMethod()));
    } else {
      exchange.body();
      exchange
          .status(Integer.parseInt(exchange.query("status")))
          .add("Location", exchange.query("to"))
          .send("moved");
    }
  }

  private static String via(int status, String to) {
    return "/go?status=" + status + "&to=" + PercentEncoding.encode(to);
  }

  @ParameterizedTest
  @CsvSource({
    "301,POST,GET",
    "302,POST,GET",
    "301,PUT,PUT",
    "302,DELETE,DELETE",
    "302,PATCH,PATCH",
    "303,POST,GET",
    "303,PUT,GET",
    "303,DELETE,GET",
    "307,POST,POST",
    "308,POST,POST",
    "308,PUT,PUT"
  })
  void theStatusDecidesOnTheMethodAndTheBody(int status, String method, String followedWith) {
    String seen =
        textOf(client.url(via(status, "/end")).body(Body.text("payload")).execute(method));
    assertThat(seen).startsWith(followedWith + " /end\n");
    if (followedWith.equals("GET")) {
      assertThat(seen).doesNotContain("payload", "content-");
    } else {
      assertThat(seen).contains("content-type").endsWith("payload");
    }
  }

  @Test
  void headStaysHeadAfterA303() {
    assertThat(await(client.url(via(303, "/end")).head()).header("X-Method")).contains("HEAD");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      value = {
        "c => /a/c",
        "../../../c => /c",
        "?x=1 => /a/b?x=1",
        "./c/./d/../e?q=a/../b => /a/c/e?q=a/../b",
        "/x y|z?q={1} 2 => /x%20y%7Cz?q=%7B1%7D%202",
        "/%7e%2F?a=%2B+b => /%7e%2F?a=%2B+b",
        "/caf\u00c3\u00a9 => /caf%C3%A9",
        "/caf\u00e9 => /caf%E9",
        "//ORIGIN/c => /c",
        "HTTP://user:pw@ORIGIN => /"
      })
  void theLocationIsResolvedLeniently(String location, String target) throws Exception {
    try (RawOrigin origin = new RawOrigin()) {
      CompletableFuture<Response> call = client.url(origin.url() + "/a/b?old=1").get();
      RawSocket socket = origin.accept();
      socket.readHead();
      socket.send(
          "HTTP/1.1 302 Found\r\nContent-Length: 0\r\nLocation: "
              + location.replace("ORIGIN", "127.0.0.1:" + origin.port())
              + "\r\n\r\n");
      assertThat(socket.readHead())
          .startsWith("GET " + target + " HTTP/1.1")
          .doesNotContain("Authorization");
      socket.send("HTTP/1.1 204 No Content\r\n\r\n");
      assertThat(await(call).url().target()).isEqualTo(target);
    }
  }

  @Test
  void theFinalUrlInheritsTheFragment() {
    assertThat(await(client.url(via(302, "/end") + "#top").get()).url().text())
        .isEqualTo(home.url() + "/end#top");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"file:///nothing", "mailto:someone", "http://[broken", "http://127.0.0.1:port/"})
  void aRedirectThatCannotBeFollowedIsTheAnswer(String location) {
    assertThat(await(client.url(via(302, location)).get()).status()).isEqualTo(302);
  }

  @Test
  void aOneShotBodyIsNotSentAgain() {
    assertThat(await(client.url(via(307, "/end")).post(oneShot("once"))).status()).isEqualTo(307);
    assertThat(textOf(client.url(via(303, "/end")).post(oneShot("once")))).startsWith("GET /end");
  }

  @Test
  void eitherTheCallOrTheClientSwitchesFollowing() {
    assertThat(await(client.url(via(302, "/end")).followRedirects(false).get()).status())
        .isEqualTo(302);
    try (Client staying = Client.builder().baseUrl(home.url()).followRedirects(false).build()) {
      assertThat(await(staying.url(via(302, "/end")).get()).status()).isEqualTo(302);
      assertThat(await(staying.url(via(302, "/end")).followRedirects(true).get()).status())
          .isEqualTo(200);
    }
  }

  @Test
  void theNumberOfRedirectsIsBounded() {
    String three = via(302, via(302, via(302, "/end")));
    assertThat(await(client.url(three).get()).status()).isEqualTo(200);
    assertThat(failureOf(client.url(via(302, three)).get()))
        .isInstanceOf(TooManyRedirectsException.class)
        .hasMessageContaining("3 redirects");
  }

  @Test
  void credentialsAndCookiesStayWithinTheirOrigin() {
    Function<String, Call> secretive =
        url ->
            client
                .url(url + "&set=chain%3Dhush")
                .auth(Auth.bearer("hush"))
                .header("X-Api-Key", "hush")
                .cookie("given", "hush")
                .header("X-Plain", "kept");
    assertThat(textOf(secretive.apply(via(302, "/end")).get()))
        .contains("Bearer hush", "x-api-key: hush", "given=hush; chain=hush");
    assertThat(textOf(secretive.apply(via(307, abroad.url())).virtualHost("hush.test").get()))
        .contains("x-plain: kept")
        .doesNotContain("hush");
    assertThat(textOf(secretive.apply(via(302, abroad.url() + via(302, "/end"))).get()))
        .doesNotContain("hush");
    assertThat(textOf(client.url(via(302, abroad.url())).header("Authorization", "hush").get()))
        .doesNotContain("hush");
  }

  @Test
  void comingBackBringsTheOriginsCookiesButNoCredentials() {
    assertThat(
            textOf(
                client
                    .url(
                        via(302, abroad.url() + via(302, home.url() + "/end") + "&set=theirs%3D1")
                            + "&set=ours%3D1")
                    .auth(Auth.basic("a", "b"))
                    .get()))
        .contains("cookie: ours=1\n")
        .doesNotContain("authorization");
  }

  @Test
  void withoutAJarCookiesLastForOneChain() {
    assertThat(
            textOf(
                client
                    .url(via(302, via(302, "/end") + "&set=b%3D2") + "&set=a%3Dnew")
                    .cookie("a", "old")
                    .get()))
        .contains("cookie: a=new; b=2\n");
    assertThat(textOf(client.url("/end").get())).doesNotContain("cookie");
  }

  @Test
  void aJarKeepsCookiesFromEveryHopForLaterCalls() {
    try (Client keeping =
        Client.builder().baseUrl(home.url()).cookieJar(CookieJar.create()).build()) {
      await(keeping.url(via(302, "/end?set=b%3D2") + "&set=a%3D1").get());
      assertThat(textOf(keeping.url("/later").get())).contains("cookie: a=1; b=2\n");
      assertThat(textOf(keeping.url("/later").cookie("b", "mine").get()))
          .contains("cookie: b=mine; a=1\n");
    }
  }

  @Test
  void aRedirectsEndlessBodyIsDropped() throws Exception {
    try (RawOrigin origin = new RawOrigin()) {
      CompletableFuture<Response> call = client.url(origin.url()).get();
      RawSocket socket = origin.accept();
      socket.readHead();
      socket.send(
          "HTTP/1.1 302 Found\r\nTransfer-Encoding: chunked\r\nLocation: "
              + home.url()
              + "\r\n\r\n");
      assertThat(await(call).status()).isEqualTo(200);
      assertThat(socket.readToEnd()).isEmpty();
    }
  }

  @Test
  void aJarThatIsGivenAsAFilterFilesEachCookieUnderTheHostThatSetIt() {
    Client sites =
        Client.of(
            request ->
                completedFuture(
                    request.url().host().equals("shop.test")
                        ? Response.redirect("http://other.test/").withCookie(Cookie.of("own", "1"))
                        : Response.of(200).withCookie(Cookie.of("foreign", "2"))));
    CookieJar jar = CookieJar.create();
    await(sites.url("http://shop.test/").filter(jar).get());
    assertThat(jar.cookiesFor("http://shop.test/")).extracting(Cookie::name).containsExactly("own");
    assertThat(jar.cookiesFor("http://other.test/"))
        .extracting(Cookie::name)
        .containsExactly("foreign");
  }
}
